namespace StarTime

open System

/// Which published figure a forecast is scored against.
[<RequireQualifiedAccess>]
type Actual =
    | Latest
    /// 1 is the first release.
    | Release of int

/// The `[backtest]`.
type Backtest =
    internal
        {
            Windows: int list
            Expanding: bool
            From: DateOnly option
            To: DateOnly option
            /// Days from the target period's last day; when given, they replace the horizons.
            AsOf: int list
            Actual: Actual
        }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Backtest =
    let private actual: Key<Actual> =
        let read (field: Field) =
            match field with
            | _ when Field.is "latest" field -> Actual.Latest
            | _ when Field.is "first" field -> Actual.Release 1
            | Field.Written word when word <> "" && String.forall Char.IsDigit word -> Actual.Release(Field.whole field)
            | _ -> Field.wanted "\"latest\", \"first\" or the number of a release" field

        let write =
            function
            | Actual.Latest -> Toml.Text "latest"
            | Actual.Release number -> Toml.Whole(int64 number)

        Key.create "actual" (Codec.create read write) Actual.Latest "the release that forecasts are scored against"
        |> Key.checkedBy (fun rules key ->
            function
            | Actual.Release number -> Check.within 1 Limits.rows rules key number
            | Actual.Latest -> ())

    let table: KeyTable<Backtest> =
        let needed = Check.that (List.isEmpty >> not) "a backtest needs a window, such as window = 100"

        let declare (keys: Keys<Backtest>) : Backtest =
            { Windows =
                keys.Take(
                    Key.create "window" (Codec.oneOrMore Codec.whole) [] "the number of rows to train on"
                    |> Key.checkedBy (Check.all [ needed; Check.counts 2 Limits.rows ]),
                    _.Windows
                )
              Expanding = keys.Take(Key.create "expanding" Codec.flag false "whether every row is kept", _.Expanding)
              From = keys.Take(Key.optional "from" Codec.date "the first date to forecast", _.From)
              To = keys.Take(Key.optional "to" Codec.date "the last date to forecast", _.To)
              AsOf =
                keys.Take(
                    Key.create
                        "as_of"
                        (Codec.list Codec.whole)
                        []
                        "the days from a period's end on which it is forecast"
                    |> Key.checkedBy (
                        Check.all [ Check.each (Check.within -Limits.days Limits.days); Check.distinct string ]
                    )
                    |> Key.whenSet,
                    _.AsOf
                )
              Actual = keys.Take(actual, _.Actual) }

        let check (rules: Rules) (backtest: Backtest) =
            (backtest.From, backtest.To)
            ||> Option.map2 (fun first last -> { First = first; Last = last })
            |> Check.some Check.ordered rules "from"

        KeyTable(declare, check)
