namespace StarTime

open System
open Giraffe.ViewEngine

/// One part of a report.
type internal Chapter = { Heading: string; Tables: ReportTable list; Figures: Figure list }

/// A page of results: one file with no script and no outside reference, for a screen of any width and for print.
module internal Page =
    let private css: string =
        """
body { font: 16px/1.5 system-ui, Helvetica, Arial, sans-serif; color: #222; background: #fff;
  max-width: 68rem; margin: 0 auto; padding: 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.7rem; margin: .5rem 0 0; }
h2 { font-size: 1.25rem; margin: 2.2rem 0 .5rem; border-bottom: 1px solid #ccc; }
h3 { font-size: 1rem; margin: 1.4rem 0 .3rem; }
.answer, .warnings { border-left: 4px solid #0072b2; background: #f1f7fb; padding: .1rem 1rem; margin: 1rem 0; }
.answer p { margin: .6rem 0; }
.answer p:first-child { font-size: 1.15rem; font-weight: 600; }
.warnings { border-color: #e69f00; background: #fdf7ea; }
.warnings summary { margin: .4rem 0; cursor: pointer; }
.warnings ul { padding-left: 1rem; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: .92rem;
  border-top: 2px solid #222; border-bottom: 2px solid #222; }
th, td { padding: .2rem .6rem; text-align: right; white-space: nowrap; }
thead th { border-bottom: 1px solid #222; }
tbody th { font-weight: normal; }
tbody tr:nth-child(even) { background: #f5f5f5; }
.key { text-align: left; }
.note, figcaption { color: #555; font-size: .85rem; margin: .3rem 0; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 26rem), 1fr)); gap: 1.5rem; }
figure { margin: 1rem 0 0; break-inside: avoid; }
figure svg { display: block; width: 100%; height: auto; max-width: 40rem; }
@media screen and (max-width: 30rem) {
  body { padding: .6rem; }
  table { font-size: .8rem; }
  th, td { padding: .2rem .3rem; }
  thead th { vertical-align: bottom; }
  thead .key span { writing-mode: vertical-rl; rotate: 180deg; }
}
@media print {
  body { font-size: 10pt; max-width: none; padding: 0; }
  h2, h3 { break-after: avoid; }
  .scroll { overflow: visible; }
  table { font-size: 8pt; }
  th, td { white-space: normal; padding: .1rem .3rem; overflow-wrap: normal; }
  tr { break-inside: avoid; }
  .figures { grid-template-columns: 1fr 1fr; gap: .5rem; }
}
"""

    let private tableView (shown: ReportTable) : XmlNode list =
        let heading (kind: string) (text: string) = th [ _scope "col"; _class kind ] [ span [] [ str text ] ]

        let entry (cell: Shown) =
            td [] [ (if cell.Bold then strong [] [ str cell.Text ] else str cell.Text) ]

        let row (keys: string list, entries: Shown list) =
            tr [] ([ for key in keys -> th [ _scope "row"; _class "key" ] [ str key ] ] @ List.map entry entries)

        let head = tr [] (List.map (heading "key") shown.Keys @ List.map (heading "value") shown.Columns)

        [ h3 [] [ str shown.Title ]
          div [ _class "scroll" ] [ table [] [ thead [] [ head ]; tbody [] (List.map row shown.Rows) ] ]
          p [ _class "note" ] [ str shown.Note ] ]

    let private sectionView (part: Chapter) : XmlNode =
        let figureView (shown: Figure) =
            figure [] [ rawText shown.Svg; figcaption [] [ str shown.Caption ] ]

        section
            []
            [ h2 [] [ str part.Heading ]
              yield! List.collect tableView part.Tables
              div [ _class "figures" ] (List.map figureView part.Figures) ]

    let private view
        (showsRemarks: bool)
        (name: string)
        (scope: string)
        (summary: RunSummary)
        (sections: Chapter list)
        : XmlNode =
        let warnings = [ for warning in summary.Warnings -> li [] [ str (RunSummary.describe warning) ] ]

        html
            [ _lang "en" ]
            [ head
                  []
                  [ meta [ _charset "utf-8" ]
                    meta [ _name "viewport"; _content "width=device-width, initial-scale=1" ]
                    link [ _rel "icon"; _href "data:," ]
                    title [] [ str name ]
                    style [] [ rawText css ] ]
              body
                  []
                  [ h1 [] [ str name ]
                    div [ _class "answer" ] [ for line in summary.Lines -> p [] [ str line ] ]
                    p [ _class "note" ] [ str scope ]
                    if not warnings.IsEmpty then
                        details
                            [ _class "warnings"
                              if showsRemarks then
                                  flag "open" ]
                            [ HtmlElements.summary
                                  []
                                  [ str (Phrases.counted warnings.Length "remark" + " on the data and the fits") ]
                              ul [] warnings ]
                    yield! List.map sectionView sections ] ]

    let saveFigure (output: ResultFolder) (figure: Figure) : unit =
        output.Write($"figures/{figure.Name}.svg", figure.Svg)

    /// The page, without the chapters that are empty. Its remarks are either shown or folded away.
    let render
        (showsRemarks: bool)
        (name: string)
        (scope: string)
        (summary: RunSummary)
        (sections: Chapter list)
        : string =
        let filled = sections |> List.filter (fun part -> not (part.Tables.IsEmpty && part.Figures.IsEmpty))

        (RenderView.AsString.htmlDocument (view showsRemarks name scope summary filled))
            .Replace(Environment.NewLine, "\n")
        + "\n"

    /// Writes the report, each of its figures as SVG, and each of its tables as Markdown and LaTeX.
    let write
        (output: ResultFolder)
        (name: string)
        (scope: string)
        (summary: RunSummary)
        (sections: Chapter list)
        : unit =
        for part in sections do
            List.iter (saveFigure output) part.Figures

            for table in part.Tables do
                output.Write($"tables/{table.Name}.md", ReportTable.markdown table)
                output.Write($"tables/{table.Name}.tex", Latex.floats table)

        output.Write("report.html", render true name scope summary sections)
