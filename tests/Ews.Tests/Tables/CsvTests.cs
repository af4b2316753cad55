using System.Text;
using System.Text.Json;
using Ews.Tables;
using static Ews.Tests.Tables.Files;

namespace Ews.Tests.Tables;

public class CsvTests
{
    private const string Clean = "client,date,amount\n007,2026-01-31,1200.5\nZoë,2026-02-01,-3\n";
    private const string Shown = "client=007|Zoë date=@2026-01-31|2026-02-01 amount=#1200.5|-3";

    [Theory]
    [InlineData(Clean)]
    [InlineData("client,date,amount\r\n007,2026-01-31,1200.5\r\nZoë,2026-02-01,-3")]
    [InlineData("client,date,amount\r007,2026-01-31,1200.5\rZoë,2026-02-01,-3\r")]
    [InlineData("client;date;amount\n007;31.01.2026;1.200,50 €\nZoë;01.02.2026;-3\n")]
    [InlineData("sep=|\nclient|date|amount\n007|31/01/2026|1 200,5\nZoë|01/02/2026|3-\n")]
    [InlineData("Client \t DATE\tAmount\n 007 \t1/31/2026\t$1,200.50\nZoë\t2/1/2026\t(3)\n")]
    [InlineData(
        "\"client\", \"date\", \"amount\"\n=\"007\", \"31 Jan 2026\", \"1.2005e3\"\n\"Zoë\", 1 Feb 2026, -3\n")]
    [InlineData("Loans, by client\nAs of:,2026-02-01,\n\n" + Clean + ",,\n\n")]
    [InlineData(",client,date,amount\n0,007,2026-01-31,1200.5\n1,Zoë,2026-02-01,-3\n")]
    [InlineData("client,date,amount\n007,2026-01-31,1200.5,\nZoë,2026-02-01,-3,\n")]
    [InlineData("client,date,amount\n007,2026-01-31,1200.5\nclient,date,amount\nZoë,2026-02-01,-3\n")]
    [InlineData(Clean + "Total,,1197.5\n")]
    public void An_ordinary_file_reads_as_the_clean_one(string text)
    {
        Assert.Equal(Shown, Read(text).Show());
        Assert.Equal(Shown, Read(text, Expected).Show());
        Assert.Equal(Shown, Read(Gzip(text)).Show());
    }

    [Theory]
    [InlineData("utf-8", "\ufeff")]
    [InlineData("utf-16", "\ufeff")]
    [InlineData("utf-16", "")]
    [InlineData("utf-16BE", "\ufeff")]
    [InlineData("utf-16BE", "")]
    [InlineData("utf-32", "\ufeff")]
    public void Unicode_is_read_without_a_warning(string encoding, string mark) =>
        Assert.Equal(
            Shown, Read(Encoding.GetEncoding(encoding).GetBytes(mark + Clean), new() { Warn = Assert.Fail }).Show());

    [Fact]
    public void A_legacy_code_page_is_assumed_aloud_or_named()
    {
        var warnings = new List<string>();
        var bytes = Encoding.Latin1.GetBytes(Clean);
        Assert.Equal(Shown, Read(bytes, new() { Warn = warnings.Add }).Show());
        Assert.Matches("line 3.*Windows-1252.*--encoding", Assert.Single(warnings));
        Assert.StartsWith("client=007|Zoл ", Read(bytes, new() { Encoding = "cp1251", Warn = Assert.Fail }).Show());
        Assert.Contains("--encoding", Refusal(bytes, new() { Encoding = "klingon" }));
    }

    [Fact]
    public void An_id_that_an_export_made_a_number_is_kept_with_a_warning()
    {
        var warnings = new List<string>();
        var options = new ReadOptions { Kinds = new Dictionary<string, ColumnKind> { ["id"] = ColumnKind.Id } };

        var table = Read("id,x\nv1.0,1\n1001,2\n1001.0,3\n1002.0,4", options with { Warn = warnings.Add });

        Assert.Equal("id=v1.0|1001|1001.0|1002.0 x=#1|2|3|4", table.Show());
        Assert.Matches("line 4.*'1001.0'.*not '1001'", Assert.Single(warnings));
    }

    [Fact]
    public void A_stray_byte_in_utf8_is_refused_by_its_line() =>
        Assert.Contains("line 3", Refusal([.. "name\nZoë Müller\nRen"u8, 0xE9, (byte)'\n']));

    [Fact]
    public void Letters_quotes_and_line_ends_survive_the_ends_of_buffers()
    {
        var table = Read("a,b\r\n" + Repeat("\"€\"\"\r\n😀\",éé\r\n", 30_001), new() { Warn = Assert.Fail });
        Assert.Equal(["€\"\r\n😀"], ((TextColumn)table.Columns[0]).Categories);
        Assert.Equal(60_002, table.LineOf(30_000));
    }

    [Fact]
    public void The_csv_spectrum_reads_right()
    {
        var files = Directory.GetFiles(Needs.Reference("formats/csv-spectrum/csvs"));
        Assert.NotEmpty(files);
        foreach (var file in files)
        {
            var json = Needs.Reference($"formats/csv-spectrum/json/{Path.GetFileNameWithoutExtension(file)}.json");
            var table = TableReader.Read(file);
            Assert.Equal(
                JsonSerializer.Deserialize<List<Dictionary<string, string>>>(File.ReadAllText(json)),
                Enumerable.Range(0, table.RowCount).Select(row =>
                    table.Columns.ToDictionary(column => column.Name, column => column.Format(row) ?? "")));
        }
    }

    [Theory]
    [InlineData("yes\nNo\nNA\nTRUE", "#1|0||1")]
    [InlineData("Y\nN", "#1|0")]
    [InlineData("F\nM\nF\nF", "F|M|F|F")]
    [InlineData("1\ninf\nNone\n#DIV/0!", "#1|||")]
    [InlineData("12\n007", "12|007")]
    [InlineData("None\nOWN\nn/a", "None|OWN|")]
    [InlineData("yes\nno\nno\nunknown\nunknown", "yes|no|no|unknown|unknown")]
    [InlineData("5\" disk\n3\" disk", "5\" disk|3\" disk")]
    public void A_column_s_kind_follows_its_cells(string cells, string expected) =>
        Assert.Equal($"x={expected}", Read($"x\n{cells}").Show());

    [Theory]
    [InlineData("a,x\nA,5\nB,\"1,234\"", "line 3, column 'x': '1,234' is ambiguous.*--decimal")]
    [InlineData("a;x\nA;1.234", "line 2, column 'x': '1.234' is ambiguous.*--decimal")]
    [InlineData("x\n01/01/2026\n01/02/2026", "line 3, column 'x': '01/02/2026' is ambiguous.*--date-order")]
    [InlineData("x\n13/01/2026\n14/01/2026\n01/15/2026", "line 4.*day first")]
    [InlineData("a;x\nA;1,5\nB;2,5\nC;3.5", "line 4.*decimal comma")]
    [InlineData("x\n1\noops\n2\n3", "f, line 3, column 'x': 'oops' is not a number.*--text")]
    [InlineData("a,b\n1,2\n3\n4,5", "f, line 3: the row has 1 cell but the header has 2")]
    [InlineData("a,b\n1,2\n3,4\n1,5,\n4,5", "line 4: the row has 3 cells")]
    [InlineData("a,b\n1,\"2\n3,4\n", "line 2: the quote")]
    [InlineData("a,b\n1,\"x\n3,\"y\"\n", "line 2: the quote")]
    [InlineData("Net Debt,net_debt\n1,2", "same name")]
    [InlineData("\n \n", "empty")]
    [InlineData("a,b\n\0\u0001,2", "binary")]
    [InlineData("<html><table>", "web page")]
    public void A_file_that_cannot_be_trusted_is_refused_with_the_place(string text, string message) =>
        Assert.Matches(message, Refusal(text));

    [Fact]
    public void Options_settle_what_is_ambiguous()
    {
        const string text = "x;d\n1,234;01/02/03";
        Assert.Equal(
            "x=#1234 d=@2003-01-02",
            Read(text, new() { Decimal = DecimalMark.Point, DateOrder = DateOrder.MonthFirst }).Show());
        Assert.Equal(
            "x=#1.234 d=@2001-02-03",
            Read(text, new() { Decimal = DecimalMark.Comma, DateOrder = DateOrder.YearFirst }).Show());
        Assert.Equal("x=1,234 d=01/02/03", Read(text, new() { Text = ["X", "d"] }).Show());
        Assert.Equal("c=#1 d=#2", Read("a b\nc d\n1 2", new() { HeaderLine = 2, Delimiter = ' ' }).Show());
    }

    [Fact]
    public void Another_column_settles_what_is_ambiguous() =>
        Assert.Equal("x=#1234 y=#0.5", Read("x;y\n1.234;0,5").Show());

    [Fact]
    public void A_late_row_settles_how_all_earlier_ones_are_read()
    {
        var table = Read("x;d;code;late\n" + Repeat("1.234;01/02/2026;10;\n", 3000) + "0,5;01/31/2026;007;A");
        Assert.Equal("x=#1234|0.5 d=@2026-01-02|2026-01-31 code=10|007 late=|A", table.Take([0, 3000]).Show());
    }

    [Fact]
    public void Bad_rows_are_set_aside_and_the_others_keep_their_lines()
    {
        var table = Read(
            "client,date,x\nA,2026-01-31,1\nB,2026-02-30,2\n\nC,2026-01-31\nD,2026-01-31,oops\nNA,2026-01-31,4\nE,,5",
            Expected with { SetBadRowsAside = true });
        Assert.Equal("client=A|NA|E date=@2026-01-31|2026-01-31| x=#1|4|5", table.Show());
        Assert.Equal([2, 7, 8], table.Lines());
        Assert.Equal([3, 5, 6], table.BadRows.Select(row => row.Line));
        Assert.StartsWith("column 'x': 'oops'", table.BadRows[2].Reason);
        Assert.Equal(["A", "NA", "E"], ((TextColumn)table.Columns[0]).Categories);
    }

    [Fact]
    public void Rows_stay_aligned_wherever_bad_ones_fall()
    {
        var random = new Random(4);
        for (var count = 120; count < 1400; count += random.Next(1, 30))
        {
            var good = Enumerable.Range(0, count).Select(_ => random.Next(8) > 0).ToList();
            var text = "a,b\n" + string.Concat(good.Select((fits, row) => $"{row},{(fits ? row : "x")}\n"));
            var table = Read(text, new() { SetBadRowsAside = true });
            var kept = Enumerable.Range(0, count).Where(row => good[row]).Select(row => (double)row).ToArray();
            Assert.All(table.Columns, column => Assert.Equal(kept, ((NumberColumn)column).Values.ToArray()));
        }
    }

    [Theory]
    [InlineData("7")]
    [InlineData("oops")]
    public void A_file_large_enough_for_two_threads_keeps_its_rows_aligned(string lastCell)
    {
        var header = string.Concat(Enumerable.Range(0, 20).Select(column => $",x{column}"));
        var rows = Enumerable.Range(0, 50_000)
            .Select(row => $"c{row}{Repeat($",{row}", 19)},{(row == 7 ? lastCell : row)}\n");
        var table = Read($"client{header}\n{string.Concat(rows)}", Expected with { SetBadRowsAside = true });
        Assert.Equal(lastCell == "7" ? [] : [9], table.BadRows.Select(row => row.Line));
        Assert.Equal(50_001, table.LineOf(table.RowCount - 1));
        Assert.All(table.Columns, column => Assert.EndsWith("49999", column.Format(table.RowCount - 1)));
    }

    [Theory]
    [InlineData("20260131", "2026-01-31")]
    [InlineData("46053", "2026-01-31")]
    [InlineData("2024-02", "2024-02-29")]
    [InlineData("2026Q1", "2026-03-31")]
    [InlineData("2026", "2026-12-31")]
    public void Where_a_date_is_expected_numbers_and_periods_are_dates(string cell, string day) =>
        Assert.Equal($"date=@{day}", Read($"date\n{cell}", Expected).Show());

    [Fact]
    public void Columns_that_are_not_read_stay_in_the_header_and_cannot_fail()
    {
        const string text = "client,x\nA,\"1,234\"";
        var table = Read(text, Expected with { OnlyListed = true });
        Assert.Equal("client=A", table.Show());
        Assert.Equal(["client", "x"], table.Header);
        Assert.Equal("client=A", Read(text, new() { Ignore = ["X"] }).Show());
    }

    [Fact]
    public void A_header_alone_is_a_table_of_no_rows() =>
        Assert.Equal("client= date=@ x=#", Read("client,date,x\n", Expected).Show());

    [Fact]
    public void Gzip_may_have_several_members_but_must_be_whole()
    {
        Assert.Equal("x=#1|2", Read([.. Gzip("x\n1\n"), .. Gzip("2\n")]).Show());
        var whole = Gzip("x\n" + string.Join('\n', Enumerable.Range(0, 5000)));
        Assert.Matches("cut short|damaged", Refusal(whole[..(whole.Length / 2)]));
    }

    [Fact]
    public void Limits_are_named_when_passed()
    {
        Assert.Contains("20,000 columns", Refusal(Repeat("a,", Limits.Columns + 1)));
        Assert.Contains("in a cell", Refusal("a,b\n1," + new string('x', Limits.CellLength + 1)));
        Assert.Contains("in a cell", Refusal("a,b\n1,\"" + Repeat("x\n", Limits.CellLength)));
        Assert.Contains("in a row", Refusal(new string('x', Limits.RowLength + 9)));
        Assert.Contains("when unpacked", Refusal(Gzip(new byte[Limits.TextBytes + 1])));
    }
}
