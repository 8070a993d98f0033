' What ifmxl needs of Excel that xlwings does not offer on both Windows and macOS. Part of ifmxl (MIT licence).
' In VBA it is written once, and addresses and number formats mean the same in every language of Excel.
Option Explicit
Option Private Module

Private Const MARKER As String = "ifmxl_result" ' reports/submission.py writes the same
Private Const STAMP_NAME As String = "ifmxl_drawn"
Private Const FONT_NAME As String = "Calibri"

' One action, with its arguments from a(1). None changes a filled cell of a sheet that is not ifmxl's own.
Public Function IfmAct(ByVal book As Workbook, ByVal action As String, ByVal sheetName As String, a As Variant) As String
    Select Case action
        Case "book": IfmAct = IIf(book.Date1904, "4", "") & IIf(book.ProtectStructure, "p", "")
        Case "folder": IfmAct = book.Path
        Case "sheets": IfmAct = SheetList(book)
        Case "extent": IfmAct = Extent(book.Worksheets(sheetName))
        Case "merges", "percents": IfmAct = Marks(book.Worksheets(sheetName), action)
        Case "ask": IfmAct = InputBox(a(1), "ifmxl")
        Case "confirm": IfmAct = IIf(MsgBox(a(1), vbYesNo, "ifmxl") = vbYes, "yes", "no")
        Case "tell": MsgBox a(1), IIf(a(2), vbExclamation, vbInformation), "ifmxl"
        Case "add": AddSheet book, sheetName
        Case "show": ShowSheet book.Worksheets(sheetName)
        Case "style blanks": StyleBlanks book.Worksheets(sheetName).Range(a(1)), a
        Case Else: ChangeOurs book.Worksheets(sheetName), action, a
    End Select
End Function

Private Sub ChangeOurs(ByVal sheet As Worksheet, ByVal action As String, a As Variant)
    If Not IsOurs(sheet) Then Err.Raise 1000, "ifmxl", "It is not a sheet of ifmxl's."
    Select Case action
        Case "empty": EmptySheet sheet
        Case "delete": DeleteSheet sheet
        Case "hand over": HandOver sheet
        Case "enter": sheet.Range(a(1)).Formula = a(2)
        Case "style": SetStyle sheet.Range(a(1)), a(2), a(3), a(4), a(5), a(6), a(7), a(8), a(9), a(10), a(11)
        Case "general": sheet.Range(a(1)).NumberFormat = "General"
        Case "merge": MergeRows sheet.Range(a(1))
        Case "width": sheet.Range(a(1)).EntireColumn.ColumnWidth = a(2)
        Case "height": sheet.Range(a(1)).EntireRow.RowHeight = a(2)
        Case "prompt": SetPrompt sheet.Range(a(1)), a(2), a(3), a(4)
        Case "view": SetView sheet, a(1), a(2)
        Case "flag": SetFlag sheet, a(1), a(2)
        Case "paper": SetPaper sheet, a(1), a(2), a(3), a(4), a(5), a(6)
        Case "chart": AddChart sheet, a(1), a(2), a(3), a(4)
        Case "series": AddSeries sheet, a(1), a(2), a(3), a(4), a(5)
        Case "axes": SetAxes sheet, a(1), a(2), a(3), a(4), a(5), a(6), a(7), a(8), a(9)
        Case "stamp": SetStamp sheet, a(1)
        Case Else: Err.Raise 1000, "ifmxl", "The add-in is older than ifmxl. " & IfmAdvice()
    End Select
End Sub

' "name:flags:stamp" for each, parted by "/". No sheet's name can hold either mark.
Private Function SheetList(ByVal book As Workbook) As String
    Dim sheet As Object, flags As String, stamp As String, list As String
    For Each sheet In book.Sheets
        flags = IIf(sheet.Visible = xlSheetVisible, "v", "")
        stamp = ""
        If TypeName(sheet) = "Worksheet" Then
            flags = flags & "w" & IIf(sheet.ProtectContents, "p", "") & IIf(sheet.FilterMode, "f", "")
            If IsOurs(sheet) Then
                flags = flags & "o"
                stamp = StampOf(sheet)
            End If
        End If
        list = list & "/" & sheet.Name & ":" & flags & ":" & stamp
    Next sheet
    SheetList = Mid$(list, 2)
End Function

' Python's digests of what it drew, so that it need not draw that again. They hold while the outline does.
Private Sub SetStamp(sheet As Worksheet, stamp)
    sheet.Names.Add Name:=STAMP_NAME, RefersTo:="=""" & stamp & " " & SheetOutline(sheet) & """", Visible:=False
End Sub

Private Function StampOf(ByVal sheet As Worksheet) As String
    Dim defined As Name, kept As Variant
    For Each defined In sheet.Names
        If defined.Name Like "*!" & STAMP_NAME Then
            kept = Split(Replace(Mid$(defined.RefersTo, 2), """", "") & " ", " ")
            If kept(1) = SheetOutline(sheet) Then StampOf = kept(0)
        End If
    Next defined
End Function

' It changes when a user adds or deletes rows, columns, charts or a filter.
Private Function SheetOutline(ByVal sheet As Worksheet) As String
    SheetOutline = sheet.UsedRange.Address & "," & sheet.ChartObjects.Count & IIf(sheet.AutoFilterMode, ",filtered", "")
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

Private Function Marks(ByVal sheet As Worksheet, ByVal kind As String) As String
    Dim area As Range, lastRow As Long
    lastRow = LastFilled(sheet, True)
    If lastRow = 0 Then Exit Function
    Set area = sheet.Range(sheet.Cells(1, 1), sheet.Cells(lastRow, LastFilled(sheet, False)))
    If kind = "merges" Then Marks = IfmMerges(area, area) Else Marks = IfmPercents(area, area)
End Function

' No row or column is deleted, so references from other sheets keep their addresses.
Private Sub EmptySheet(sheet As Worksheet)
    Dim used As Range
    SetStamp sheet, ""
    If sheet.AutoFilterMode Then sheet.AutoFilterMode = False
    If sheet.ChartObjects.Count > 0 Then sheet.ChartObjects.Delete
    Set used = sheet.UsedRange
    used.UnMerge
    used.Clear
    used.EntireRow.AutoFit
End Sub

Private Sub DeleteSheet(sheet As Worksheet)
    Dim alerts As Boolean
    alerts = Application.DisplayAlerts
    Application.DisplayAlerts = False
    sheet.Delete
    Application.DisplayAlerts = alerts
End Sub

' A new input sheet is drawn as ours, and then becomes the user's.
Private Sub HandOver(sheet As Worksheet)
    Dim n As Long
    For n = sheet.Names.Count To 1 Step -1
        If sheet.Names(n).Name Like "*!ifmxl_*" Then sheet.Names(n).Delete
    Next n
End Sub

Private Sub ShowSheet(ByVal sheet As Worksheet)
    sheet.Parent.Activate
    sheet.Select ' Activate would keep a group of sheets.
End Sub

Private Sub StyleBlanks(ByVal target As Range, a As Variant)
    If Application.WorksheetFunction.CountA(target) > 0 Then Err.Raise 1000, "ifmxl", "The cells are not empty."
    SetStyle target, a(2), a(3), a(4), a(5), a(6), a(7), a(8), a(9), a(10), a(11)
End Sub

Private Sub SetPrompt(target As Range, title, help, choices)
    With target.Validation
        .Delete
        If choices = "" Then .Add xlValidateInputOnly Else .Add xlValidateList, xlValidAlertStop, xlBetween, choices
        .InputTitle = title
        .InputMessage = help
    End With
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
    ShowSheet sheet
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
