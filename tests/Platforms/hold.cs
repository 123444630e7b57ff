// Holds a file as Excel does, for writing and letting others only read, until the file "held" is removed.
#:property PublishAot=false

using var opened = File.Open(args[0], FileMode.Open, FileAccess.ReadWrite, FileShare.Read);
File.Create("held").Dispose();

while (File.Exists("held"))
{
    Thread.Sleep(50);
}
