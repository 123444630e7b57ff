namespace StarTime

open System
open System.Threading
open Deedle
open StarTime.Runs

/// A study with its sources read.
[<Sealed>]
type Ingested internal (study: Study, dataset: Dataset) =
    member internal _.Parts: Study * Dataset = study, dataset

    /// Every series as it was read, in its latest vintage.
    member _.Frame: Frame<DateTime, string> = Frames.ofDataset dataset

/// A study with its target and predictors transformed.
[<Sealed>]
type Transformed internal (archive: Archive, latest: Known, series: Regular list) =
    member internal _.Parts: Archive * Known = archive, latest

    /// The targets and predictors after their transforms.
    member _.Frame: Frame<DateTime, string> =
        let asRead (one: Regular) =
            TimeSeries.create one.Name one.File one.Frequency one.Days one.Values

        Frames.ofDataset { Series = List.map asRead series; Inputs = []; Notes = []; Warnings = [] }

/// A study whose series are lined up as lag columns.
[<Sealed>]
type Aligned internal (archive: Archive, latest: Known, designs: int -> Designs) =
    member internal _.Parts: Archive * Known * (int -> Designs) = archive, latest, designs

    member internal _.Archive: Archive = archive

    /// The unscaled design of one target at one horizon, as `startime align` prints it.
    member _.Frame(target: string, horizon: int) : Frame<int, string> =
        let design = WholeDesign.atHorizon (designs (max horizon 0)) (Panel.targetNamed archive.Panel target)
        (SheetFrames.ofSheets [ DesignSheet.create false design design.Complete ])["design"]

/// A backtest whose training windows have been laid out.
[<Sealed>]
type Windowed internal (study: Study, work: Work) =
    member internal _.Parts: Study * Work = study, work

    /// What was left out or decided on the way.
    member _.Notes: string list = work.Notes

/// A backtest with every window fitted and forecast.
[<Sealed>]
type Estimated internal (study: Study, notes: string list, results: Collected) =
    member internal _.Parts: Study * string list * Collected = study, notes, results

/// The stages of a study, to be joined with `|>`. A wrong study or data file raises `InputException`.
[<RequireQualifiedAccess>]
module Stage =
    let private ingestFrom (dataDir: string option) (written: Study) : Ingested =
        let study = StudyFile.check written
        Ingested(study, Preparation.ingest (ReadContext.create study.WrittenAt.Folder dataDir) study)

    /// Reads the study's sources.
    let ingest (study: Study) : Ingested = ingestFrom None study

    /// As `ingest`, looking for each source in this folder first, as `--data-dir` does.
    let ingestWithData (dataDir: string) (study: Study) : Ingested = ingestFrom (Some dataDir) study

    /// Finds the targets and predictors, and applies their transforms.
    let transform (ingested: Ingested) : Transformed =
        let archive = ingested.Parts ||> Preparation.archive
        let latest = Archive.latest archive
        Transformed(archive, latest, Known.all latest)

    /// Lines up each variable's lags with the periods of every target, at each of the study's horizons.
    let align (transformed: Transformed) : Aligned =
        let archive, latest = transformed.Parts
        let designs = BacktestOrigins.latestDesigns latest

        for horizon in archive.Panel.Study.Horizons do
            for target in 0 .. archive.Panel.Targets.Length - 1 do
                (designs horizon).Widest target |> ignore

        Aligned(archive, latest, designs)

    /// Lays out the training windows of the study's backtest.
    let window (aligned: Aligned) : Windowed =
        Windowed(aligned.Archive.Panel.Study, aligned.Parts |||> Schedule.create |> Work.ofSchedule)

    /// Fits and forecasts in every window, on all cores.
    let estimate (windowed: Windowed) : Estimated =
        let study, work = windowed.Parts
        Estimated(study, work.Notes, InMemory.compute study work)

    /// Scores and tests the forecasts, and returns the tables.
    let evaluate (estimated: Estimated) : StudyResults = estimated.Parts |||> InMemory.results

    /// Writes the tables, the figures and `report.html` into a folder that holds no run and no other files.
    let report (folder: string) (estimated: Estimated) : unit =
        RunFolder.requireLoose folder

        match estimated.Parts with
        | study, notes, Collected.Tracks tracks ->
            Results.write study notes Environment.ProcessorCount folder tracks |> ignore
        | study, _, Collected.Simulated rows -> Results.writeSimulation study folder rows |> ignore

    /// Fits once on all rows, at the first horizon. The frame has a row for each target, model, variable and lag.
    let fit (aligned: Aligned) : Frame<int, string> =
        let targets, _ = Fitting.run aligned.Archive aligned.Archive.Panel.Study.Horizons.Head CancellationToken.None
        (SheetFrames.ofSheets [ EstimateSheets.ofFits targets ])["fit"]

    /// Estimates every period that is unpublished on a day such as "2016-06-29", up to the current one.
    let nowcast (asOf: string) (aligned: Aligned) : Frame<int, string> =
        let request =
            { AsOf = Some(Day.ofDate (ScriptDate.parse asOf))
              Since = None
              Ahead = 0
              Assumed = [] }

        (SheetFrames.ofSheets
            [ EstimateSheets.ofNowcasts (Nowcasting.run ignore aligned.Archive request CancellationToken.None) ])["nowcast"]

    /// Repeats the nowcast on a first day, and on each day with a release up to a last one. The tables are "track" and "news".
    let track (first: string) (last: string) (aligned: Aligned) : StudyResults =
        let from, until = Day.ofDate (ScriptDate.parse first), Day.ofDate (ScriptDate.parse last)

        if from > until then
            Problem.refuse $"a tracker's first day, {first}, is after its last, {last}"

        let archive = Tracker.ready aligned.Archive
        let days = from :: Tracker.releaseDays archive from until

        let estimates, _, warnings =
            Tracker.run archive [] days Environment.ProcessorCount (fun _ _ -> ()) CancellationToken.None

        let sheets =
            [ TrackerSheets.estimates (Risks.columns aligned.Archive.Panel.Study.Evaluation) estimates
              TrackerSheets.news estimates ]

        StudyResults(SheetFrames.ofSheets sheets, archive.Warnings @ warnings @ archive.Notes)

    /// Intervals at a level such as 0.95, and tests, for the lags of the named variables, or with none of all.
    let infer (level: float) (variables: string list) (aligned: Aligned) : Inferred =
        Inferred(Inferring.run aligned.Archive (Inferring.request level variables) CancellationToken.None)
