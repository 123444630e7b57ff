module StarTime.Cli.Align

open Argu
open StarTime

[<RequireQualifiedAccess>]
type Arguments =
    | [<MainCommand; ExactlyOnce>] Study of study: string
    | Horizon of periods: int
    | Target of name: string
    | Dates
    | Set of assignment: string
    | Data_Dir of dir: string
    | Threads of count: int
    | Quiet

    interface IArgParserTemplate with
        member this.Usage: string =
            match this with
            | Study _ -> "a study file."
            | Horizon _ -> "periods ahead; 0 is a nowcast. The default is the study's first."
            | Target _ -> "which of the study's targets. The default is its first."
            | Dates -> "print each value's date instead of the value."
            | Set _ -> Command.setUsage
            | Data_Dir _ -> Command.dataDirUsage
            | Threads _ -> Command.readingThreadsUsage
            | Quiet -> Command.quietUsage

let run (arguments: string[]) : unit =
    let about =
        "Prints a study's unscaled design as CSV: the date, the target, then every lag.\n\n"
        + "Example: startime align pipelines/gdp-nowcast.toml --dates"

    let parsed = Command.parse<Arguments> "align" about arguments
    let horizons = parsed.GetResults Arguments.Horizon |> List.map (fun periods -> "horizon=" + string periods)

    let archive =
        Command.loadStudy
            (parsed.GetResults Arguments.Set @ horizons)
            (Command.options
                (parsed.TryGetResult Arguments.Threads)
                (parsed.TryGetResult Arguments.Data_Dir)
                (parsed.Contains Arguments.Quiet))
            (parsed.GetResult Arguments.Study)

    let panel = archive.Panel

    let target =
        parsed.TryGetResult Arguments.Target
        |> Option.map (Panel.targetNamed panel)
        |> Option.defaultValue 0

    let horizon = panel.Study.Horizons.Head
    List.iter Command.warn archive.Warnings
    let design = WholeDesign.atHorizon (Designs.create (Archive.latest archive) (Timing.AtHorizon(horizon, 0))) target

    if design.Complete.Length = 0 then
        Fitting.refuseIfShort panel.Study design horizon

    [ yield! archive.Notes @ design.Notes
      if panel.Targets.Length > 1 || panel.Study.Horizons.Length > 1 then
          $"this is {design.Target.Name} at horizon {horizon}; --target and --horizon choose another" ]
    |> Command.inform (parsed.Contains Arguments.Quiet)

    SampleLoss.shortened design |> List.iter Command.warn
    Command.write (fun output -> DesignSheet.write output Terminal.printable (parsed.Contains Arguments.Dates) design)
