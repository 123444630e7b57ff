/// What a result was computed with.
module internal StarTime.Runs.Versions

open System
open System.Diagnostics
open System.IO
open System.Reflection
open System.Runtime.InteropServices
open System.Runtime.Intrinsics

let private library: Assembly = typeof<StarTime.Study>.Assembly

/// The folder that holds this library and those it needs.
let folder: string = Path.GetDirectoryName library.Location

let startime: string = library.GetName().Version.ToString 3

/// Read from the files, so that no library is loaded only to be asked its version.
let private packages () : (string * string) list =
    [ for name in [ "Deedle"; "FSharp.Core"; "MathNet.Numerics"; "ExcelDataReader"; "Parquet"; "Sylvan.Data.Csv" ] do
          let path = Path.Combine(folder, name + ".dll")

          if File.Exists path then
              name, (string (FileVersionInfo.GetVersionInfo path).ProductVersion).Split('+')[0] ]

let private vectorBits () : string =
    if Vector512.IsHardwareAccelerated then "512"
    elif Vector256.IsHardwareAccelerated then "256"
    elif Vector128.IsHardwareAccelerated then "128"
    else "0"

let current () : (string * string) list =
    [ "startime", startime
      "runtime", Environment.Version.ToString()
      "platform", RuntimeInformation.RuntimeIdentifier
      "vector_bits", vectorBits () ]
    @ packages ()
