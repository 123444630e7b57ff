/// Opens a page in a real browser.
module StarTime.Tests.Rendering

open System
open System.IO
open Expecto

let private chromium =
    Environment.GetEnvironmentVariable("PATH").Split Path.PathSeparator
    |> Seq.collect (fun folder ->
        [ for name in [ "chromium"; "chromium-browser"; "google-chrome" ] -> Path.Combine(folder, name) ])
    |> Seq.tryFind File.Exists

let private probe =
    """<iframe id="f" src="PAGE" width="WIDTH" height="700"></iframe><pre id="o"></pre><script>
f.onload = () => {
  const page = f.contentDocument, root = page.documentElement;
  const drawn = [...page.querySelectorAll('figure svg')].filter(svg => svg.getBoundingClientRect().height > 100);
  o.textContent = `drawn=${drawn.length};overflow=${root.scrollWidth > root.clientWidth};` +
    `requests=${f.contentWindow.performance.getEntriesByType('resource').length};answer=${page.querySelector('.answer p').textContent}`;
};</script>"""

/// Loads a page into a frame of this width, and gives what the browser made of it.
let atWidth (width: int) (scratch: Scratch) (page: string) =
    let browser = chromium |> Option.defaultWith (fun () -> skiptest "chromium is not on the PATH")

    // The sandbox cannot start as root, which is how containers run tests; the page is our own.
    [ "--headless"
      "--no-sandbox"
      "--disable-gpu"
      "--disable-background-networking"
      "--allow-file-access-from-files"
      "--user-data-dir=" + scratch.Path "profile"
      "--dump-dom"
      Uri(scratch.Write("probe.html", probe.Replace("PAGE", page).Replace("WIDTH", string width))).AbsoluteUri ]
    |> execute browser scratch.Root []
    |> succeeded
