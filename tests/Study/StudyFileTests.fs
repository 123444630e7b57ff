module StarTime.Tests.StudyFileTests

open System
open System.IO
open System.Text
open Expecto
open StarTime

let private written (study: Study) =
    StudyFile.write study |> Result.defaultWith (failtestf "%s")

let private expectRoundTrip (study: Study) =
    Expect.equal (content (readStudy (written study))) (content study) "the study read back"

let private refusals =
    [ "horizn = 2\n" + smallStudy, [ "line 1"; "\"horizn\""; "\"horizon\"" ]
      smallStudy + "lgas = 3", [ "line 5"; "\"lags\"" ]
      smallStudy + "horizon = 3", [ "line 5"; "at the top" ]
      smallStudy + "[backtset]\nwindow = 9", [ "line 5"; "\"backtest\"" ]
      smallStudy + "[evaluation]\nmcs = { levl = 0.1 }", [ "line 6"; "\"level\"" ]
      smallStudy + "[[model]]\nkind = \"ar\"\ncap = 1", [ "line 7"; "startime"; "not of ar" ]
      smallStudy + "[[model]]\nname = \"mine\"", [ "line 5"; "needs a kind" ]
      smallStudy + "[[model]]\nkind = \"arima\"", [ "line 6"; "random-walk"; "arima" ]
      smallStudy + "[[model]]\nkind = \"ar\"\n[[model]]\nkind = \"ar\"", [ "line 7"; "two models" ]
      smallStudy + "[[model]]\nkind = \"startime\"\ngrid_size = 9000", [ "line 7"; "81000000"; "100000" ]
      smallStudy + "[[model]]\nkind = \"startime\"\ncriterion = \"oracle\"", [ "line 7"; "simulation" ]
      smallStudy + "[[model]]\nkind = \"startime\"\ncap = nan", [ "line 7"; "finite" ]
      smallStudy + "# caf\uFFFD", [ "line 5"; "damaged" ]
      smallStudy + "lags = 2.5", [ "line 5"; "whole number" ]
      smallStudy + "lags = -1", [ "line 5"; "at least 0" ]
      smallStudy + "lags = 2000000000", [ "line 5"; "limit" ]
      smallStudy + "lags = 99999999999", [ "line 5"; "limit" ]
      smallStudy + "lags = 3\nlags = 4", [ "line 6" ]
      smallStudy + "lags = 3\nLags = 4", [ "line 6"; "twice" ]
      smallStudy + "lags = 5\ntree = [[1, 3], [2]]", [ "line 6"; "adds up to 4"; "5 lags" ]
      smallStudy + "tree = [0]", [ "line 5"; "at least 1" ]
      smallStudy + "transform = log", [ "line 5"; "quotes" ]
      smallStudy + "scale = 0,5", [ "line 5"; "decimal point" ]
      smallStudy + "tree = " + String('[', 5000), [ "study.toml" ]
      smallStudy + String.replicate 5000 "a." + "b = 1", [ "study.toml" ]
      smallStudy + "[backtest]\nexpanding = true", [ "line 5"; "window" ]
      smallStudy + "[backtest]\nwindow = 9\nto = \"01/02/2020\"", [ "line 7"; "2020-01-31" ]
      "horizon = 12\n" + smallStudy + "[backtest]\nwindow = 9", [ "line 7"; "9"; "12" ]
      "horizon = 1\n" + smallStudy + "[backtest]\nwindow = 9\nas_of = [0]", [ "line 1"; "as_of" ]
      smallStudy + "[evaluation]\nreference = \"psot\"", [ "line 6"; "\"post\"" ]
      smallStudy + "[evaluation]\ninterval = 90", [ "line 6"; "between 0 and 1" ]
      smallStudy + "[evaluation]\nmcs.resamples = 1000000000", [ "line 6"; "limit" ]
      smallStudy + "[[source]]\nurl = \"https://example.org/a.csv\"", [ "line 6"; "sha256" ]
      smallStudy + "[[source]]\npath = \"data\\table.csv\"", [ "line 6"; "single quotes" ]
      smallStudy + "[[source]]\npath = \"C:\\data\\monthly.csv\"", [ "line 6"; "single quotes" ]
      smallStudy + "[simulation]\ndesign = \"ar-1\"", [ "line 5"; "no source" ]
      "future = 1\nformat = 2\n" + smallStudy, [ "line 2"; "newer" ]
      "", [ "study.toml"; "[[source]]" ] ]

[<Tests>]
let tests =
    testList
        "study files"
        [ test "a study that names only its data takes the defaults" {
              let expected =
                  { StudyFile.blank "study" with
                      Sources = [ Source.at (Location.Path "data.csv") ]
                      Target = Some(Variable.selecting (Selection.Series [ "y" ])) }

              Expect.equal (content (readStudy smallStudy)) expected "the study"
          }

          test "a written study reads back the same" {
              [ smallStudy; fullStudy; fullSimulation; smallStudy + "[backtest]\nwindow = 9\nas_of = [-30, 0]" ]
              |> List.iter (readStudy >> expectRoundTrip)
          }

          test "no value of a study is lost in reading" {
              let copy = written (readStudy fullStudy)
              let respelled = [ "transform"; "scale"; "weight"; "level_weights"; "actual"; "lambda1"; "start" ]

              for line in fullStudy.Split '\n' do
                  if not (List.contains (line.Split(' ')[0]) respelled) then
                      Expect.stringContains copy line "the written study"
          }

          law "any name and number survive writing" 200 (fun (FsCheck.NonNull name) (FsCheck.NormalFloat scale) ->
              let study = readStudy smallStudy

              let target =
                  { Variable.selecting (Selection.Series [ "<" + name + ">" ]) with
                      Scale = abs scale + 1e-300 }

              expectRoundTrip { study with Target = Some target })

          test "a study reads the same however it was saved or typed" {
              use scratch = new Scratch()
              let expected = content (readStudy fullStudy)

              let saved (encoding: Encoding) (text: string) =
                  Array.append (encoding.GetPreamble()) (encoding.GetBytes text)

              for bytes in
                  [ saved Encoding.UTF8 (fullStudy.Replace("\n", "\r\n"))
                    saved Encoding.Unicode (fullStudy.Replace("\n", "\r"))
                    saved Encoding.BigEndianUnicode (fullStudy.Replace(" = ", "\u00A0=\u00A0"))
                    saved Encoding.Latin1 fullStudy
                    saved Encoding.UTF8 ("```toml" + fullStudy.Replace("ridge\"", "\uFF52idge\"") + "```")
                    saved Encoding.UTF8 (fullStudy.Replace("\"cv\"", "\u201Ccv\u201D"))
                    saved Encoding.UTF8 (fullStudy.Replace("\"admm\"", "\" ADMM \"").Replace("[target]", "[Target]"))
                    saved
                        Encoding.UTF8
                        (fullStudy.Replace("= 2016-06-29", "= '2016-06-29'").Replace("= 30", "= \"30\""))
                    saved Encoding.UTF8 (fullStudy.Replace("= 2016-06-29", "= 2016-06-29T23:30:00-08:00")) ] do
                  File.WriteAllBytes(scratch.Path "study.toml", bytes)
                  Expect.equal (content (StudyFile.read [] (scratch.Path "study.toml"))) expected "the study"
          }

          testList
              "a fault is refused with its line and cause"
              [ for index, (text, fragments) in List.indexed refusals ->
                    test $"{index}: {List.last fragments}" { expectRefusal fragments (fun () -> readStudy text) } ]

          law "damaged text gives a study or a refusal, never a crash" 400 (fun (seed: int64) (edits: byte) ->
              let random = Random(int seed * 257 + int edits)
              let letters = (if edits % 4uy = 0uy then fullSimulation else fullStudy).ToCharArray()

              for _ in 0 .. int edits % 3 do
                  letters[random.Next letters.Length] <-
                      random.GetItems("[]{}\"'=.,#\n\\-09e \000".ToCharArray(), 1)[0]

              match Problem.catch (fun () -> readStudy (String letters)) with
              | Ok study -> expectRoundTrip study
              | Error problem -> Expect.isSome problem.File "the file is named")

          test "a study with a script's own function says why it has no text" {
              let own = ownModel "mean" (fun _ -> { Forecast = 0.0; Coefficients = [||] })

              let study = { readStudy smallStudy with Models = [ own ] }

              Expect.equal
                  (StudyFile.write study)
                  (Error "the script's own model mean cannot be written as TOML")
                  "the cause"

              Expect.equal (StudyFile.apply [ "horizon=2" ] study).Models [ own ] "--set keeps the function"
          }

          referenceTest "the reference studies read unchanged" (fun reference ->
              let files =
                  [ "studies"; "reference/solver" ]
                  |> Seq.collect (fun folder -> Directory.GetFiles(reference folder, "*.toml"))

              Expect.isGreaterThanOrEqual (Seq.length files) 9 "the studies found"
              files |> Seq.iter (StudyFile.read [] >> expectRoundTrip)) ]
