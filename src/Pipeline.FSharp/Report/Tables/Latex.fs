/// Tables as LaTeX floats that fit a page.
module internal StarTime.Latex

open System

let private rowsOnPage: int = 36

/// pdfLaTeX has Greek only in mathematics, and no commands for the letters that look Latin.
let private greek: Map<char, string> =
    let spellings =
        @"\alpha \beta \gamma \delta \epsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma "
        + @"\sigma \tau \upsilon \phi \chi \psi \omega A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P "
        + @"\Sigma T \Upsilon \Phi X \Psi \Omega"

    Map(Seq.zip "αβγδεζηθικλμνξοπρςστυφχψωΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ" (spellings.Split ' '))

let private spelled (letter: char) : string =
    match letter with
    | '&'
    | '%'
    | '$'
    | '#'
    | '_'
    | '{'
    | '}' -> "\\" + string letter
    | '\\' -> "\\textbackslash{}"
    | '~' -> "\\textasciitilde{}"
    | '^' -> "\\textasciicircum{}"
    | '<' -> "\\textless{}"
    | '>' -> "\\textgreater{}"
    | '|' -> "\\textbar{}"
    // At the start of a row these would be read as part of the line break before it.
    | '['
    | '*' -> "{" + string letter + "}"
    | '–' -> "--"
    | '−' -> "$-$"
    | _ when greek.ContainsKey letter -> "$" + greek[letter] + "$"
    | _ -> string letter

let private text (raw: string) : string = ReportTable.escaped spelled raw

let private page (table: ReportTable) : string list =
    let all =
        ReportTable.lines text (fun entry -> "\\textbf{" + entry + "}") table
        |> List.map (fun cells -> String.Join(" & ", cells) + " \\\\")

    [ "\\begin{table}"
      "\\centering\\small\\providecommand{\\resizebox}[3]{#3}"
      "\\caption{" + text table.Title + "}"
      "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%"
      "\\begin{tabular}{" + String('l', table.Keys.Length) + String('r', table.Columns.Length) + "}"
      "\\toprule"
      all.Head
      "\\midrule"
      yield! all.Tail
      "\\bottomrule"
      "\\end{tabular}}"
      "\\par\\smallskip{\\footnotesize " + text table.Note + "}"
      "\\end{table}" ]

let floats (table: ReportTable) : string =
    [ "% Needs \\usepackage{booktabs}. With graphicx too, a wide table shrinks to the page."
      for index, rows in List.indexed (List.chunkBySize rowsOnPage table.Rows) do
          yield!
              page
                  { table with
                      Title = table.Title + (if index = 0 then "" else " (continued)")
                      Rows = rows }
      "" ]
    |> String.concat "\n"
