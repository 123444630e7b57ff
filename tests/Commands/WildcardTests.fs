module StarTime.Tests.WildcardTests

open Expecto
open StarTime.Cli

[<Tests>]
let tests =
    test "wildcards give the files in order, and leave series, settings and patterns that match nothing" {
        use scratch = new Scratch()

        for name in [ "b.csv"; "a.csv"; "~$a.csv"; ".hidden.csv"; "c.txt" ] do
            scratch.Write(name, "") |> ignore

        let others = [ "--target"; "*"; "source.path=" + scratch.Path "*.csv"; scratch.Path "none/*.csv" ]

        Expect.equal
            (Wildcards.expand (scratch.Path "*.csv" :: others))
            ([ scratch.Path "a.csv"; scratch.Path "b.csv" ] @ others)
            "the arguments"
    }
