/// Files that another program may have open. Excel on Windows lets others read its file only if they allow it to go on
/// writing, and lets none replace it.
module internal StarTime.SharedFile

open System
open System.IO
open System.Security.Cryptography

let openRead (path: string) : FileStream =
    new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite ||| FileShare.Delete)

let sha256 (path: string) : string =
    use stream = openRead path
    Convert.ToHexStringLower(SHA256.HashData stream)

let private sharingViolation: int = 0x80070020

let private isHeld (path: string) : bool =
    try
        (new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite)).Dispose()
        false
    with
    | :? IOException as fault -> fault.HResult = sharingViolation
    | :? UnauthorizedAccessException -> false

/// Says what to do about a file that could not be replaced.
let cannotReplace (path: string) : IOException =
    IOException(
        $"{path} cannot be replaced: it is open in another program, such as Excel, or is read-only. "
        + "Close it, and give the same command again."
    )

/// Fails before any work is done, where it would otherwise fail at the end.
let requireFree (path: string) : unit =
    if OperatingSystem.IsWindows() && isHeld path then
        raise (cannotReplace path)
