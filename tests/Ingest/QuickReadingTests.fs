/// The short cuts of reading give what the plain way gives.
module StarTime.Tests.QuickReadingTests

open System
open System.Globalization
open Expecto
open StarTime
open StarTime.Ingest

let private written (random: Random) =
    let digits count =
        String(Array.init count (fun _ -> "0001234567899"[random.Next 13]))

    let text =
        (if random.Next 3 = 0 then "-" else "")
        + digits (random.Next 11)
        + (if random.Next 4 > 0 then "." else "")
        + digits (random.Next 11)

    if random.Next 8 = 0 then
        text.Insert(random.Next(text.Length + 1), "-.,/: e\u0130\u8030".Substring(random.Next 9, 1))
    else
        text

/// Each vintage revises, withdraws and adds some months. A value of None is not in the file.
let private snapshots (random: Random) =
    let next (before: float option[]) _ =
        Array.append before [| Some 1.0 |]
        |> Array.mapi (fun month value ->
            match random.Next 12 with
            | 0 when month > 3 -> None
            | 1 -> Some(float (random.Next 3) + 0.5)
            | _ -> value)

    List.scan next (Array.init 30 (float >> Some)) [ 1..11 ]

[<Tests>]
let tests =
    testList
        "ingest.quick"
        [ test "a short decimal is the number that the general parser reads, or is left to it" {
              let random = Random 1
              let mutable taken = 0

              for _ in 1..200_000 do
                  let text = written random
                  let padded = ("12.3-4567890123456" + text).ToCharArray()

                  let struct (apart, _) =
                      let value, point = Core.ShortDecimals.Read(text.AsSpan()) in struct (value, point)

                  let within, hasPoint = Core.ShortDecimals.Read(padded, 18, text.Length)

                  for value in [ apart; within ] |> List.filter (Double.IsNaN >> not) do
                      taken <- taken + 1

                      let expected =
                          Double.Parse(
                              text,
                              NumberStyles.AllowLeadingSign ||| NumberStyles.AllowDecimalPoint,
                              CultureInfo.InvariantCulture
                          )

                      if BitConverter.DoubleToInt64Bits value <> BitConverter.DoubleToInt64Bits expected then
                          failtest $"{text} was read as {value:R}"

                  if not (Double.IsNaN within) && hasPoint <> text.Contains '.' then
                      failtest $"the point of {text}"

              Expect.isGreaterThan taken 250_000 "most are taken"
          }

          test "lines that bypass the parser are cut and numbered as those that do not" {
              let random = Random 2

              let reading =
                  { Source = { Source.at (Location.Path "a") with Delimiter = Some ',' }
                    Stem = ""
                    Note = ignore
                    Warn = ignore
                    Threads = 1 }

              let rows (text: string) =
                  let table = Delimited.read reading "a" (Text.Encoding.UTF8.GetBytes text)

                  [ for row in 0 .. table.Rows - 1 ->
                        table.Line row, Array.append (table.Texts row) [| "" |] |> Array.rev |> Array.skipWhile ((=) "") ]

              let pieces =
                  [| ","; ","; ","; " "; "  "; "\t"; "1.5"; "a b"; "12345678901234567890"; "\n"; "\r\n"; "\r" |]

              for _ in 1..500 do
                  let text =
                      "a,b\n" + String.Concat(Array.init (random.Next 90) (fun _ -> pieces[random.Next pieces.Length]))

                  let parsed = rows (text + "\n\"end\"")
                  Expect.equal (rows text) parsed[.. parsed.Length - 2] text
          }

          test "a folder of snapshots gives back each day's series, on any number of threads" {
              use scratch = new Scratch()
              let all = snapshots (Random 3)
              let month index = Day.firstOfMonth (2000 * 12 + index)
              let vintage index = month (40 + index) + 9

              for index, values in List.indexed all do
                  let lines =
                      [ for at, value in Array.indexed values ->
                            $"""{Day.iso (month at)},{Option.fold (fun _ one -> string one) "" value},{at}""" ]

                  scratch.Write($"v-{Day.iso (vintage index)}.csv", String.concat "\n" ("date,x,y" :: lines))
                  |> ignore

              let read threads =
                  let seen = ResizeArray()

                  let context =
                      { ReadContext.create "" None with
                          Threads = threads
                          Progress = fun _ count files -> seen.Add(count, files) }

                  let dataset = Sources.read context [ Source.at (Location.Path scratch.Root) ]
                  Expect.sequenceEqual seen [ for count in 1..12 -> count, 12 ] "progress"
                  dataset

              Expect.equal (read 3) (read 1) "threads"
              let publication = Publication(DayOfWeek.Saturday, (read 1).Series.Head, lazy 0, None)

              for index, values in List.indexed all do
                  let _, stood = publication.On(vintage index + 1, Int32.MaxValue)

                  let expected =
                      [ for at, value in Array.indexed values do
                            for one in Option.toList value -> month at, one ]

                  Expect.sequenceEqual (Array.zip stood.Days stood.Values) expected $"vintage {index}"
          }

          test "months are counted as the calendar does" {
              for day in 0 .. DateOnly.MaxValue.DayNumber do
                  let date = DateOnly.FromDayNumber day

                  if
                      Day.month day <> date.Year * 12 + date.Month - 1
                      || Day.firstOfMonth (Day.month day) <> day - date.Day + 1
                  then
                      failtest $"{date}"

              Expect.equal (Day.month -1, Day.firstOfMonth 11) (11, -31) "before the year 1"
          } ]
