' What a range's values do not tell: which cells are merged, and which are shown as percentages.
' Part of ifmxl (MIT licence). udfs/marks.py reads the answers.
'
' Excel gives Null for a range whose cells differ, so a range is halved until they agree.
Option Explicit
Option Private Module

' A line for each merged range: top,left,bottom,right, counted from the corner of whole.
Public Function IfmMerges(ByVal area As Range, ByVal whole As Range) As String
    Dim merged As Variant
    merged = area.MergeCells
    If IsNull(merged) Then merged = True
    If Not merged Then Exit Function
    If area.Rows.Count > 1 Or area.Columns.Count > 1 Then
        IfmMerges = IfmMerges(Half(area, True), whole) & IfmMerges(Half(area, False), whole)
    ElseIf area.Row = area.MergeArea.Row And area.Column = area.MergeArea.Column Then
        IfmMerges = Corners(area.MergeArea, whole) & vbLf
    End If
End Function

' The same for each block whose number format has a % in it, with that format after a fourth comma.
Public Function IfmPercents(ByVal area As Range, ByVal whole As Range) As String
    Dim look As Variant
    look = area.NumberFormat
    If IsNull(look) Then
        IfmPercents = IfmPercents(Half(area, True), whole) & IfmPercents(Half(area, False), whole)
    ElseIf InStr(look, "%") > 0 Then
        IfmPercents = Corners(area, whole) & "," & Replace(look, vbLf, " ") & vbLf
    End If
End Function

' Columns are parted before rows, because a column tends to have one format. Offset would be misled by merged cells.
Private Function Half(ByVal area As Range, ByVal isFirst As Boolean) As Range
    Dim fromRow As Long, toRow As Long, fromColumn As Long, toColumn As Long, middle As Long
    fromRow = area.Row
    toRow = fromRow + area.Rows.Count - 1
    fromColumn = area.Column
    toColumn = fromColumn + area.Columns.Count - 1
    If toColumn > fromColumn Then
        middle = (fromColumn + toColumn) \ 2
        If isFirst Then toColumn = middle Else fromColumn = middle + 1
    Else
        middle = (fromRow + toRow) \ 2
        If isFirst Then toRow = middle Else fromRow = middle + 1
    End If
    With area.Worksheet
        Set Half = .Range(.Cells(fromRow, fromColumn), .Cells(toRow, toColumn))
    End With
End Function

Private Function Corners(ByVal area As Range, ByVal whole As Range) As String
    Dim down As Long, across As Long
    down = area.Row - whole.Row
    across = area.Column - whole.Column
    Corners = down & "," & across & "," & (down + area.Rows.Count - 1) & "," & (across + area.Columns.Count - 1)
End Function
