module StarTime.Cli.Report

let run (arguments: string[]) : unit =
    let about = "Redraws a run's tables, figures and report from its saved units, with no data and no refitting."
    Merge.redraw "report" (about + "\n\nExample: startime report results/gdp") arguments
