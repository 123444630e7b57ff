/// Writing and locking that are safe against a kill, a full disk and a second process.
module internal StarTime.Runs.Disk

open System
open System.IO
open System.Security.Cryptography
open System.Text
open System.Threading
open StarTime

let private writeThen (finish: string -> unit) (durable: bool) (path: string) (parts: byte[] list) : unit =
    let temporary = Unfinished.pathFor path

    try
        using (new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Read, 0)) (fun stream ->
            for part in parts do
                stream.Write(ReadOnlySpan part)

            stream.Flush durable)

        finish temporary
    with _ when File.Exists temporary ->
        File.Delete temporary
        reraise ()

/// The file appears whole or not at all. `durable` waits for the disk, for files that have no checksum.
let write (durable: bool) (path: string) (parts: byte[] list) : unit =
    writeThen (fun temporary -> Unfinished.finish temporary path) durable path parts

/// The same, but a file that is there already, or that another process puts there first, stays.
let writeFirst (path: string) (parts: byte[] list) : unit =
    try
        writeThen (fun temporary -> File.Move(temporary, path, false)) true path parts
    with :? IOException when File.Exists path ->
        ()

let writeText (path: string) (text: string) : unit = write true path [ Encoding.UTF8.GetBytes text ]

/// How Linux, macOS and Windows say that a lock is taken. Any other fault is not worth waiting for.
let private taken: int list = [ 11; 35; 0x80070020 ]

/// A lock that the system drops when its process ends, however it ends. None if it stays taken for this long.
let tryLock (patience: TimeSpan) (cancel: CancellationToken) (path: string) : IDisposable option =
    let deadline = Environment.TickCount64 + int64 patience.TotalMilliseconds

    let attempt () =
        try
            Some(new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None) :> IDisposable)
        with :? IOException as fault when List.contains fault.HResult taken ->
            None

    let mutable held = attempt ()

    while held.IsNone && Environment.TickCount64 < deadline do
        cancel.WaitHandle.WaitOne 50 |> ignore
        cancel.ThrowIfCancellationRequested()
        held <- attempt ()

    held

let hashOfText (text: string) : string =
    Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes text))
