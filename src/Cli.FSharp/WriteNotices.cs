using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.Build.Framework;
using Microsoft.Build.Utilities;

/// <summary>Gathers the notices of bundled packages into one file. A package with no known licence fails the build.</summary>
public sealed class WriteNotices : Task
{
    private static readonly Regex NoticeFile = new Regex("^(licen[cs]e|notice|third-?party-?notices)", RegexOptions.IgnoreCase);

    /// <summary>Each as ID/VERSION.</summary>
    [Required] public string[] Packages { get; set; }
    [Required] public string[] PackageFolders { get; set; }
    [Required] public ITaskItem[] Unstated { get; set; }
    [Required] public string LicenceTexts { get; set; }
    [Required] public string DataNotice { get; set; }
    [Required] public string Output { get; set; }

    public override bool Execute()
    {
        var texts = Assembly.Load(File.ReadAllBytes(Restored(LicenceTexts)));
        var sections = new List<string> { "StarTime is under the licence in LICENSE. It comes with the work of others, listed here." };
        sections.AddRange(Packages.Distinct().OrderBy(id => id, StringComparer.OrdinalIgnoreCase).Select(id => Notice(id, texts)));
        sections.Add("The example data of `startime init`\n\n" + File.ReadAllText(DataNotice).Trim());
        File.WriteAllText(Output, string.Join("\n\n" + new string('=', 100) + "\n", sections).Replace("\r\n", "\n") + "\n");
        return !Log.HasLoggedErrors;
    }

    private string Restored(string path) =>
        PackageFolders.Select(folder => Path.Combine(folder, path)).First(full => File.Exists(full) || Directory.Exists(full));

    private string Notice(string package, Assembly texts)
    {
        var folder = Restored(package.ToLowerInvariant());
        var metadata = XDocument.Load(Directory.GetFiles(folder, "*.nuspec").Single()).Root.Elements().First();
        XElement Field(string name) => metadata.Element(metadata.Name.Namespace + name);

        var unstated = Unstated.FirstOrDefault(item => item.ItemSpec == package);
        var named = (string)Field("license")?.Attribute("type") == "expression" ? Field("license").Value : unstated?.GetMetadata("Licence");
        var files = Directory.GetFiles(folder).Where(file => NoticeFile.IsMatch(Path.GetFileName(file))).OrderBy(file => file, StringComparer.Ordinal).ToList();
        var hasOwnText = files.Any(file => Path.GetFileName(file).StartsWith("licen", StringComparison.OrdinalIgnoreCase));
        var holder = unstated?.GetMetadata("Holder") ?? Field("copyright")?.Value;

        var heading = new[]
        {
            "Package: " + package.Replace('/', ' '),
            "Authors: " + Field("authors").Value,
            holder == null ? null : "Copyright: " + holder,
            Field("projectUrl") == null ? null : "Home: " + Field("projectUrl").Value,
            "Licence: " + (named ?? "as below"),
        };

        var parts = new List<string> { string.Join("\n", heading.Where(line => line != null)) };

        if (!hasOwnText)
        {
            parts.Add(StandardText(package, named, texts));
        }

        return string.Join("\n\n", parts.Concat(files.Select(file => File.ReadAllText(file).Trim())));
    }

    private string StandardText(string package, string licence, Assembly texts)
    {
        var name = Regex.Replace(licence ?? "", "[^A-Za-z0-9]", "_");

        using (var stream = texts.GetManifestResourceStream("Spdx.Licenses.Licenses." + name + ".LicenseText.txt"))
        {
            if (stream == null)
            {
                Log.LogError(package + " has no licence that can be quoted. Find it, and add it to UnstatedLicence in Notices.targets.");
                return "";
            }

            // The heading names the holder, in the place of the text's blank line for one.
            return Regex.Replace(new StreamReader(stream).ReadToEnd(), @"^Copyright \(c\) <year>.*\s*", "", RegexOptions.Multiline).Trim();
        }
    }
}
