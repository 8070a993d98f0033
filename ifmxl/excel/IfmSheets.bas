' What ifmxl needs of Excel that xlwings does not offer on both Windows and macOS. Part of ifmxl (MIT licence).
' In VBA it is written once, and addresses and number formats mean the same in every language of Excel.
Option Explicit
Option Private Module

Private Const MARKER As String = "ifmxl_result" ' reports/submission.py writes the same
Private Const FONT_NAME As String = "Calibri"

Private longText As String ' arrives in pieces, because AppleScript may drop a text of over 255 characters

' The one way in. An error left to VBA would open the debugger, so the answer is "+value" or "-reason".
Public Function IfmSheetCall(ByVal action As String, ByVal bookName As String, ByVal sheetName As String, _
        Optional a As Variant, Optional b As Variant, Optional c As Variant, Optional d As Variant, _
        Optional e As Variant, Optional f As Variant, Optional g As Variant, Optional h As Variant, _
        Optional i As Variant, Optional j As Variant, Optional k As Variant) As String
    Dim book As Workbook, sheet As Worksheet, answer As String
    On Error GoTo failed
    Set book = Application.Workbooks(bookName)
    Select Case action
        Case "book": answer = book.Sheets.Count & ":" & IIf(book.Date1904, "4", "") & IIf(book.ProtectStructure, "p", "")
        Case "sheet": answer = SheetFacts(book.Sheets(CLng(a)))
        Case "piece": longText = Left$(longText, a) & b
        Case "extent": answer = Extent(book.Worksheets(sheetName))
        Case "merges", "percents": answer = Marks(book.Worksheets(sheetName).Range(a), action)
        Case "ask": answer = InputBox(longText, "ifmxl")
        Case "add": AddSheet book, sheetName
        Case Else
            Set sheet = book.Worksheets(sheetName)
            If Not IsOurs(sheet) Then Err.Raise 1000, "ifmxl", "It is not a sheet of ifmxl's."
            Select Case action
                Case "empty": EmptySheet sheet
                Case "enter": sheet.Range(a).Formula = longText
                Case "style": SetStyle sheet.Range(a), b, c, d, e, f, g, h, i, j, k
                Case "merge": MergeRows sheet.Range(a)
                Case "width": sheet.Range(a).EntireColumn.ColumnWidth = b
                Case "height": sheet.Range(a).EntireRow.RowHeight = b
                Case "view": SetView sheet, a, b
                Case "flag": SetFlag sheet, a, b
                Case "paper": SetPaper sheet, a, b, c, d, e, f
                Case "chart": AddChart sheet, a, b, c, d
                Case "series": AddSeries sheet, a, b, c, d, e
                Case "axes": SetAxes sheet, a, b, c, d, e, f, g, h, i
                Case Else: Err.Raise 1000, "ifmxl", "The add-in is older than ifmxl. Run: ifmxl addin install"
            End Select
    End Select
    IfmSheetCall = "+" & answer
    Exit Function
failed:
    IfmSheetCall = "-" & Err.Description
End Function

' "name:flags". No sheet's name can hold a colon.
Private Function SheetFacts(ByVal sheet As Object) As String
    Dim flags As String
    flags = IIf(sheet.Visible = xlSheetVisible, "v", "")
    If TypeName(sheet) = "Worksheet" Then
        flags = flags & "w" & IIf(IsOurs(sheet), "o", "") & IIf(sheet.ProtectContents, "p", "")
    End If
    SheetFacts = sheet.Name & ":" & flags
End Function

' The marker holds the name we gave the sheet, so a copy or a renamed sheet is the user's own.
Private Function IsOurs(ByVal sheet As Worksheet) As Boolean
    Dim defined As Name
    For Each defined In sheet.Names
        If defined.Name Like "*!" & MARKER Then IsOurs = (defined.RefersTo = "=""" & sheet.Name & """")
    Next defined
End Function

Private Sub AddSheet(book As Workbook, ByVal sheetName As String)
    Dim sheet As Worksheet
    Set sheet = book.Worksheets.Add(After:=book.Sheets(book.Sheets.Count), Count:=1)
    sheet.Name = sheetName
    sheet.Names.Add Name:=MARKER, RefersTo:="=""" & sheetName & """", Visible:=False
End Sub

' "rows,columns" up to the last cell with content. Formats stretch UsedRange, and Find misses filtered rows.
Private Function Extent(ByVal sheet As Worksheet) As String
    Extent = LastFilled(sheet, True) & "," & LastFilled(sheet, False)
End Function

Private Function LastFilled(ByVal sheet As Worksheet, ByVal down As Boolean) As Long
    Dim corner As Range, rest As Range, low As Long, high As Long, middle As Long
    With sheet.UsedRange
        Set corner = sheet.Cells(.Row + .Rows.Count - 1, .Column + .Columns.Count - 1)
    End With
    high = IIf(down, corner.Row, corner.Column)
    Do While low < high
        middle = (low + high + 1) \ 2
        Set rest = sheet.Range(sheet.Cells(IIf(down, middle, 1), IIf(down, 1, middle)), corner)
        If Application.WorksheetFunction.CountA(rest) > 0 Then low = middle Else high = middle - 1
    Loop
    LastFilled = low
End Function

Private Function Marks(ByVal area As Range, ByVal kind As String) As String
    If kind = "merges" Then Marks = IfmMerges(area, area) Else Marks = IfmPercents(area, area)
End Function

' No row or column is deleted, so references from other sheets keep their addresses.
Private Sub EmptySheet(sheet As Worksheet)
    Dim used As Range
    If sheet.AutoFilterMode Then sheet.AutoFilterMode = False
    If sheet.ChartObjects.Count > 0 Then sheet.ChartObjects.Delete
    Set used = sheet.UsedRange
    used.UnMerge
    used.Clear
    used.EntireRow.AutoFit
End Sub

Private Sub SetStyle(target As Range, numberFormat, bold, italic, size, ink, fill, align, wrap, indent, rule)
    Dim area As Range
    target.NumberFormat = numberFormat
    target.Font.Name = FONT_NAME
    target.Font.Bold = bold
    target.Font.Italic = italic
    target.Font.Size = size
    target.Font.Color = ink
    If fill >= 0 Then target.Interior.Color = fill
    If align = "left" Then target.HorizontalAlignment = xlLeft
    If align = "center" Then target.HorizontalAlignment = xlCenter
    If align = "right" Then target.HorizontalAlignment = xlRight
    target.VerticalAlignment = xlCenter
    If wrap Then target.WrapText = True
    If indent > 0 Then target.IndentLevel = indent
    If rule < 0 Then Exit Sub
    For Each area In target.Areas
        DrawRule area.Borders(xlEdgeBottom), rule
        If area.Rows.Count > 1 Then DrawRule area.Borders(xlInsideHorizontal), rule
    Next area
End Sub

Private Sub DrawRule(edge As Border, colour)
    edge.LineStyle = xlContinuous
    edge.Color = colour
End Sub

Private Sub MergeRows(target As Range)
    Dim area As Range
    For Each area In target.Areas
        area.Merge True
    Next area
End Sub

' Gridlines and frozen panes belong to the window, so the sheet must be in it.
Private Sub SetView(sheet As Worksheet, frozenRows, frozenColumns)
    If sheet.Visible <> xlSheetVisible Then Exit Sub
    sheet.Parent.Activate
    sheet.Select ' Activate would keep a group of sheets, and change the view of them all.
    With ActiveWindow
        .DisplayGridlines = False
        If .View = xlPageLayoutView Then Exit Sub
        .FreezePanes = False
        .Split = False
        If frozenRows + frozenColumns = 0 Then Exit Sub
        .ScrollRow = 1
        .ScrollColumn = 1
        .SplitRow = frozenRows
        .SplitColumn = frozenColumns
        .FreezePanes = True
    End With
End Sub

Private Sub SetFlag(sheet As Worksheet, tabColour, banner)
    sheet.Tab.Color = tabColour
    On Error Resume Next ' Page set-up fails on a computer that has no printer.
    If sheet.PageSetup.CenterHeader <> banner Then sheet.PageSetup.CenterHeader = banner
End Sub

Private Sub SetPaper(sheet As Worksheet, landscape, pagesWide, pagesTall, titleRows, titleColumns, breaks)
    Dim row As Variant
    On Error Resume Next ' As in SetFlag.
    With sheet.PageSetup
        WaitForPrinter False
        .Orientation = IIf(landscape, xlLandscape, xlPortrait)
        .Zoom = False
        .FitToPagesWide = pagesWide
        .FitToPagesTall = IIf(pagesTall > 0, pagesTall, False)
        .LeftMargin = 36
        .RightMargin = 36
        .TopMargin = 43.2
        .BottomMargin = 43.2
        WaitForPrinter True
        If .PrintTitleRows <> titleRows Then .PrintTitleRows = titleRows
        If .PrintTitleColumns <> titleColumns Then .PrintTitleColumns = titleColumns
        If .LeftFooter = "" Then .LeftFooter = "&8&F: &A"
        If .RightFooter = "" Then .RightFooter = "&8Page &P of &N"
    End With
    sheet.ResetAllPageBreaks
    For Each row In Split(breaks)
        sheet.HPageBreaks.Add sheet.Range(row)
    Next row
End Sub

Private Sub WaitForPrinter(ByVal waiting As Boolean)
    #If Mac Then
        ' It has no such switch. "#If Not Mac" would not tell: VBA's own constants may be 1, and Not 1 is true.
    #Else
        Application.PrintCommunication = waiting
    #End If
End Sub

Private Sub AddChart(sheet As Worksheet, corner, wide, tall, isLines)
    With sheet.ChartObjects.Add(sheet.Range(corner).Left, sheet.Range(corner).Top, wide, tall).Chart
        .ChartType = IIf(isLines, xlXYScatterLinesNoMarkers, xlColumnStacked)
        Do While .SeriesCollection.Count > 0 ' Excel fills a new chart from the cells near the selection.
            .SeriesCollection(1).Delete
        Loop
    End With
End Sub

Private Function NewestChart(sheet As Worksheet) As Chart
    Set NewestChart = sheet.ChartObjects(sheet.ChartObjects.Count).Chart
End Function

Private Sub AddSeries(sheet As Worksheet, label, x, y, colour, stroke)
    Dim drawn As Series
    Set drawn = NewestChart(sheet).SeriesCollection.NewSeries
    drawn.Values = y
    drawn.XValues = x
    drawn.Name = label
    If stroke = "columns" Then
        drawn.Format.Fill.ForeColor.RGB = colour
        NewestChart(sheet).ChartGroups(1).GapWidth = 60
    ElseIf stroke = "markers" Then
        drawn.ChartType = xlXYScatter
        drawn.MarkerStyle = xlMarkerStyleCircle
        drawn.MarkerSize = 7
        drawn.MarkerBackgroundColor = colour
        drawn.MarkerForegroundColor = colour
    Else
        drawn.ChartType = xlXYScatterLinesNoMarkers
        drawn.Format.Line.ForeColor.RGB = colour
        drawn.Format.Line.Weight = 2
        drawn.Format.Line.DashStyle = IIf(stroke = "dashed", msoLineDash, msoLineSolid)
    End If
End Sub

' A chart has no axes until it has a series.
Private Sub SetAxes(sheet As Worksheet, heading, xTitle, yTitle, xLow, xHigh, headingInk, ink, rule, grid)
    Dim drawn As Chart
    Set drawn = NewestChart(sheet)
    drawn.HasTitle = True
    drawn.ChartTitle.Text = heading
    SetChartFont drawn.ChartTitle.Font, 12, True, headingInk
    drawn.HasLegend = True
    drawn.Legend.Position = xlLegendPositionBottom
    SetChartFont drawn.Legend.Font, 10, False, ink
    SetAxis drawn.Axes(xlCategory), xTitle, "0", ink, rule
    SetAxis drawn.Axes(xlValue), yTitle, "#,##0", ink, rule
    With drawn.Axes(xlCategory)
        .HasMajorGridlines = False
        .TickLabelPosition = xlTickLabelPositionLow
        If xHigh > xLow Then
            .MaximumScale = xHigh
            .MinimumScale = xLow
        End If
    End With
    drawn.Axes(xlValue).HasMajorGridlines = True
    drawn.Axes(xlValue).MajorGridlines.Border.Color = grid
End Sub

Private Sub SetAxis(ByVal side As Axis, heading, numberFormat, ink, rule)
    side.HasTitle = (heading <> "")
    If side.HasTitle Then
        side.AxisTitle.Text = heading
        SetChartFont side.AxisTitle.Font, 10, False, ink
    End If
    side.TickLabels.NumberFormat = numberFormat
    SetChartFont side.TickLabels.Font, 10, False, ink
    side.Border.Color = rule
End Sub

Private Sub SetChartFont(ByVal letters As Object, size, bold, ink)
    letters.Name = FONT_NAME
    letters.Size = size
    letters.Bold = bold
    letters.Color = ink
End Sub
