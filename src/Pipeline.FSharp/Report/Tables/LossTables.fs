/// A report's tables of losses and their tests: a row for each setting and period, a column for each model.
module internal StarTime.LossTables

/// One table, less what all share.
[<NoComparison; NoEquality; RequireQualifiedAccess>]
type private Layout =
    { Name: string
      Title: string
      Note: string
      Columns: string list
      Entries: Standing -> Shown list }

/// What the tables of one loss are about.
type private Subject = { Measure: string; Names: string list; Reference: int; Targets: int }

let private level: string = Phrases.level Scoring.significance

let private reference (subject: Subject) : string = subject.Names[subject.Reference]

let private rivals (subject: Subject) (all: 'Item seq) : 'Item list =
    all |> Seq.toList |> List.removeAt subject.Reference

let private means (subject: Subject) : Layout =
    let averaged = if subject.Targets > 1 then $", averaged over {subject.Targets} targets" else ""

    { Name = "accuracy"
      Title = $"Mean {subject.Measure}"
      Note = $"On the dates at which every model has a forecast{averaged}. The least is bold."
      Columns = "Dates" :: subject.Names
      Entries =
        fun standing ->
            ReportTable.plain (string (int (round standing.Dates.Value)))
            :: ReportTable.ranked Phrases.number [ for summary in standing.Summaries -> summary.Loss.Value ] }

let private roots (subject: Subject) : Layout =
    { means subject with
        Name = "root-mean"
        Title = "Root mean squared error"
        Entries =
            fun standing ->
                ReportTable.plain (string (int (round standing.Dates.Value)))
                :: ReportTable.ranked Phrases.number [ for summary in standing.Summaries -> sqrt summary.Loss.Value ] }

let private ratios (subject: Subject) : Layout =
    let whose = if subject.Targets > 1 then "The mean over targets of each model's" else "Each model's"

    let entry (summary: ModelSummary) =
        ReportTable.plain (Phrases.ratio summary.Against[subject.Reference].Ratio.Value)

    { Name = "ratios"
      Title = $"{Phrases.capital subject.Measure} relative to {reference subject}"
      Note = $"{whose} mean loss divided by that of {reference subject}; below 1 is better."
      Columns = rivals subject subject.Names
      Entries = fun standing -> rivals subject standing.Summaries |> List.map entry }

let private tests (subject: Subject) : Layout =
    let entry (rivalry: Rivalry) =
        let text = $"{Phrases.ratio rivalry.Statistic.Value} ({Phrases.pValue rivalry.PValue.Value})"

        { Text = (if rivalry.PValue.Count = 0 then "–" else text)
          Bold = rivalry.PValue.Value < Scoring.significance }

    { Name = "diebold-mariano"
      Title = $"Diebold-Mariano tests of {reference subject}, {subject.Measure}"
      Note =
        $"The statistic and its two-sided p-value. A negative statistic favours {reference subject}; "
        + $"bold is significant at {level}."
      Columns = rivals subject subject.Names
      Entries = fun standing -> rivals subject standing.Summaries[subject.Reference].Against |> List.map entry }

let private winRates (subject: Subject) : Layout =
    let entry (rivalry: Rivalry) =
        ReportTable.plain $"{Phrases.percent rivalry.Wins.Value} / {Phrases.percent rivalry.Defeats.Value}"

    { Name = "win-rates"
      Title = $"Wins / losses of {reference subject}, {subject.Measure}"
      Note =
        $"The shares of targets on which {reference subject} is significantly better / worse, "
        + $"by Diebold-Mariano tests at {level}."
      Columns = rivals subject subject.Names
      Entries = fun standing -> rivals subject standing.Summaries[subject.Reference].Against |> List.map entry }

let private confidenceSet (subject: Subject) (settings: Mcs) : Layout =
    let set = $"{Phrases.level (1.0 - settings.Level)} model confidence set"
    let rate (summary: ModelSummary) = ReportTable.plain (Phrases.percent summary.Included.Value)

    let pValue (summary: ModelSummary) =
        { Text = Phrases.pValue summary.SetPValue.Value
          Bold = summary.Included.Sum > 0.0 }

    if subject.Targets > 1 then
        { Name = "inclusion-rates"
          Title = $"Inclusion rates, {subject.Measure}"
          Note = $"The share of targets on which a model is in the {set}."
          Columns = subject.Names
          Entries = _.Summaries >> Seq.map rate >> Seq.toList }
    else
        { Name = "confidence-set"
          Title = $"Model confidence set, {subject.Measure}"
          Note = $"Each model's p-value. Those in the {set} are bold."
          Columns = subject.Names
          Entries = _.Summaries >> Seq.map pValue >> Seq.toList }

let private layouts (study: Study) (subject: Subject) : Layout list =
    [ means subject
      if subject.Names.Length > 1 then
          ratios subject
          if subject.Targets > 1 then winRates subject else tests subject
          yield! study.Evaluation.Mcs |> Option.map (confidenceSet subject) |> Option.toList ]

let all (study: Study) (targets: int) (standings: Standing list) : ReportTable list =
    [ for index, (loss, own) in standings |> List.groupBy _.Loss |> List.indexed do
          let suffix = if study.Evaluation.Losses[index].IsOwn then $"{index + 1}-{Plot.slug loss}" else loss

          let subject =
              { Measure = Phrases.loss loss
                Names = List.ofArray own.Head.Models
                Reference = Assessment.reference study
                Targets = targets }

          for layout in
              [ if study.Evaluation.Losses[index].IsSquared then
                    roots subject ]
              @ layouts study subject do
              own
              |> List.map (fun standing ->
                  ReportTable.settingKeys standing.Setting @ [ "Period", standing.Period ], layout.Entries standing)
              |> ReportTable.keyed $"{layout.Name}-{suffix}" layout.Title layout.Note layout.Columns ]
