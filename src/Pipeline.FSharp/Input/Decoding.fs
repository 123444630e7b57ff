/// Turns bytes into text, however the file was saved.
module internal StarTime.Decoding

open System
open System.Text

/// The encoding with this name or code page, such as "windows-1250" or "932".
let named (file: string) (name: string) : Encoding =
    Encoding.RegisterProvider CodePagesEncodingProvider.Instance

    try
        match Int32.TryParse name with
        | true, page -> Encoding.GetEncoding page
        | _ -> Encoding.GetEncoding(name.ToLowerInvariant().Replace("cp125", "windows-125").Replace("utf8", "utf-8"))
    with
    | :? ArgumentException
    | :? NotSupportedException ->
        Problem.inFile file $"the encoding \"{name}\" is unknown; try \"utf-8\", \"utf-16\" or \"windows-1252\""

let private marked (bytes: byte[]) : (Encoding * int) option =
    match bytes[..3] with
    | [| 0xEFuy; 0xBBuy; 0xBFuy |]
    | [| 0xEFuy; 0xBBuy; 0xBFuy; _ |] -> Some(Encoding.UTF8, 3)
    | [| 0xFFuy; 0xFEuy; 0uy; 0uy |] -> Some(Encoding.UTF32, 4)
    | [| 0uy; 0uy; 0xFEuy; 0xFFuy |] -> Some(UTF32Encoding(true, false), 4)
    | [| 0xFFuy; 0xFEuy; _; _ |] -> Some(Encoding.Unicode, 2)
    | [| 0xFEuy; 0xFFuy; _; _ |] -> Some(Encoding.BigEndianUnicode, 2)
    | _ -> None

/// One stray byte in UTF-8 must not garble every other letter.
let private isMostlyUtf8 (bytes: byte[]) : bool =
    Unicode.Utf8.IsValid(ReadOnlySpan bytes)
    || (let foreign =
            Encoding.UTF8.GetString(bytes, 0, min bytes.Length (1 <<< 20))
            |> String.filter (fun letter -> letter > '\127')

        4 * foreign.Replace("\uFFFD", "").Length > 3 * foreign.Length)

/// Digits and punctuation in UTF-16 leave a zero in every other byte.
let private unmarked (bytes: byte[]) : Encoding =
    let pairs = min bytes.Length 4096 / 2
    let zeros = [| 0; 0 |]

    for index in 0 .. 2 * pairs - 1 do
        if bytes[index] = 0uy then
            zeros[index % 2] <- zeros[index % 2] + 1

    if 2 * zeros[1] > pairs && 8 * zeros[0] < pairs then Encoding.Unicode
    elif 2 * zeros[0] > pairs && 8 * zeros[1] < pairs then Encoding.BigEndianUnicode
    elif isMostlyUtf8 bytes then Encoding.UTF8
    else CodePagesEncodingProvider.Instance.GetEncoding 1252

/// The encoding of some text and the length of its byte-order mark. A mark overrules a declared name.
let detect (file: string) (declared: string option) (bytes: byte[]) : Encoding * int =
    match marked bytes, declared with
    | Some found, _ -> found
    | None, Some name -> named file name, 0
    | None, None -> unmarked bytes, 0

/// Refuses what is plainly not text.
let requireText (file: string) (start: string) : unit =
    if start.TrimEnd('\000').Contains '\000' then
        Problem.inFile file "this is not a text file: it holds zero bytes"

/// UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and otherwise Windows-1252.
let text (file: string) (bytes: byte[]) : string =
    let encoding, mark = detect file None bytes
    let decoded = encoding.GetString(bytes, mark, bytes.Length - mark)
    requireText file decoded
    decoded.TrimStart('\uFEFF').TrimEnd('\000', '\026')
