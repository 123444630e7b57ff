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
type Transformed internal (panel: Panel, series: Regular list, information: Information) =
    member internal _.Parts: Panel * Information = panel, information

    /// The targets and predictors after their transforms.
    member _.Frame: Frame<DateTime, string> =
        let asRead (one: Regular) : TimeSeries =
            { Name = one.Name
              File = one.File
              Frequency = one.Frequency
              Days = one.Days
              Values = one.Values
              Releases = [||]
              Code = None
              FormerNames = []
              IsFrequencyStated = false
              LastWeekday = None }

        Frames.ofDataset
            { panel.Dataset with
                Series = series |> List.distinctBy _.Name |> List.map asRead }

/// A study whose series are lined up as lag columns.
[<Sealed>]
type Aligned internal (panel: Panel, information: Information) =
    member internal _.Parts: Panel * Information = panel, information

    /// The unscaled design of one target at one horizon, as `startime align` prints it.
    member _.Frame(target: string, horizon: int) : Frame<int, string> =
        let design = Alignment.declared panel information (Panel.targetNamed panel target) (max horizon 0) 0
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
        let study = Validation.check written
        Ingested(study, Preparation.ingest { Folder = study.Origin.Folder; DataDir = dataDir } study)

    /// Reads the study's sources.
    let ingest (study: Study) : Ingested = ingestFrom None study

    /// As `ingest`, looking for each source in this folder first, as `--data-dir` does.
    let ingestWithData (dataDir: string) (study: Study) : Ingested = ingestFrom (Some dataDir) study

    /// Finds the targets and predictors, and applies their transforms.
    let transform (ingested: Ingested) : Transformed =
        let panel = ingested.Parts ||> Preparation.panel
        let information = Information.latest panel

        Transformed(
            panel,
            [ for target in information.Targets -> target.Value ]
            @ List.collect (fun (series: Lazy<Regular list>) -> series.Value) information.Predictors,
            information
        )

    /// Lines up each variable's lags with the target's periods. No lag matrix is built until one is asked for.
    let align (transformed: Transformed) : Aligned = Aligned transformed.Parts

    /// Lays out the training windows of the study's backtest.
    let window (aligned: Aligned) : Windowed =
        Windowed((fst aligned.Parts).Study, aligned.Parts ||> Schedule.create |> Work.ofSchedule)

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
        | study, _, Collected.Tracks tracks -> Results.write study Environment.ProcessorCount folder tracks |> ignore
        | study, _, Collected.Simulated rows -> Results.writeSimulation study folder rows |> ignore

    /// Fits once on all rows, at the first horizon. The frame has a row for each target, model, variable and lag.
    let fit (aligned: Aligned) : Frame<int, string> =
        let panel = fst aligned.Parts
        let targets, _ = Fitting.run panel panel.Study.Horizons.Head CancellationToken.None
        (SheetFrames.ofSheets [ FitExports.sheet targets ])["fit"]

    /// Estimates every period that is unpublished on a day such as "2016-06-29", up to the current one.
    let nowcast (asOf: string) (aligned: Aligned) : Frame<int, string> =
        let request = { AsOf = Some(Day.ofDate (ScriptDate.parse asOf)); Since = None; Ahead = 0 }

        (SheetFrames.ofSheets
            [ NowcastOutput.sheet (Nowcasting.run ignore (fst aligned.Parts) request CancellationToken.None) ])["nowcast"]
