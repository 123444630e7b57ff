/// The column and row names that publishers use, compared without case, spaces or punctuation.
module internal StarTime.Ingest.Headings

open System

let private bare: string -> string =
    Recent.remembering (fun name -> (String.filter Char.IsLetterOrDigit name).ToLowerInvariant())

let key (name: string) : string = if name.Length > 200 then "long" else bare name

let private among (words: string) : string -> bool =
    let known = Collections.Generic.HashSet(words.Split(' ', StringSplitOptions.RemoveEmptyEntries))
    key >> known.Contains

let isDate: string -> bool =
    among (
        "date dates observationdate timeperiod sasdate periodstartdate datetime timestamp datum fecha data refdate ds "
        + "tradedate yearmonth yyyymm yyyymmdd yearmon yearqtr"
    )

let isYear: string -> bool = among "year yr yyyy jahr année annee año ano anno jaar"
let isMonth: string -> bool = among "month mon mo mm monat mois mes mese maand"
let isDay: string -> bool = among "day dd tag jour dia día giorno dag"
let isQuarter: string -> bool = among "quarter qtr quartal trimestre kwartaal"
let isWeek: string -> bool = among "week wk woche semaine"
let isPeriod: string -> bool = among "period periode période periodo perioden time zeit weekending weekended"

/// Any name under which a column of bare numbers may hold dates.
let isTemporal (name: string) : bool =
    [ isDate; isPeriod; isYear; isQuarter; isMonth; isWeek; isDay ]
    |> List.exists (fun test -> test name)

let isValidFrom: string -> bool =
    among "realtimestart realtimestartdate vintage vintagedate validfrom releasedate asof asofdate"

let isValidUntil: string -> bool = among "realtimeend realtimeenddate validto validuntil"
let isValue: string -> bool = among "value values obsvalue val wert valeur valor"
let isSdmxValue: string -> bool = among "obsvalue"
let isDataflow: string -> bool = among "dataflow structure structureid structurename action"

let isSeries: string -> bool =
    among "series seriesid seriesname seriescode serieskey key variable indicator ticker symbol id uniqueid name code"

/// Columns that describe an observation and never tell series apart.
let isRemark (name: string) : bool =
    [ "obs"; "status"; "flag"; "note"; "footnote"; "comment"; "remark"; "conf"; "lastupdate" ]
    |> List.exists (fun start -> (key name).StartsWith(start, StringComparison.Ordinal))

/// What R and pandas call a column of row numbers.
let isRowLabel (name: string) : bool =
    key name = ""
    || name = "X"
    || name = "...1"
    || among "unnamed0 unnamed01 index level0 row rowid rownames obs id t no nr" name

let isTransformRow: string -> bool = among "transform transformation tcode tcodes transformcode"

/// Rows beside the header that describe the series.
let isAnnotationRow (name: string) : bool =
    isTransformRow name
    || among "factors unit units preunit ticker source frequency description notes" name

/// The row of short names in a header of many rows.
let isCodeRow: string -> bool = among "cdid seriesid mnemonic code"

/// Rows that tell of a series and never name it.
let isMetadataRow (name: string) : bool =
    [ "update"; "modified"; "source"; "unit"; "currency"; "scale"; "frequency"; "seasonal" ]
    |> List.exists (key name).Contains

/// The names that programs give a sheet by themselves.
let isGenericSheet (name: string) : bool =
    String.filter (Char.IsAsciiDigit >> not) name
    |> among
        "sheet worksheet tabelle feuil feuille hoja foglio blad planilha folha plan sayfa arkusz ark лист data dataset table export blsdataseries"

let isContentsSheet: string -> bool =
    among "contents tableofcontents toc metadata readme inhalt inhaltsverzeichnis sommaire"

/// Names that a sheet of contents often has, but a sheet of data may have too.
let isOverviewSheet: string -> bool = among "index overview summary info notes about legend series tables"

let isSummaryRow: string -> bool = among "total sum mean average avg median min max std stdev count"
