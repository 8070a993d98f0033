' The IFM_ cell functions. Written by ifmxl from their declarations; 'ifmxl addin install' replaces it.
Option Explicit

' Why the last call did not reach Python, if it did not.
Private unreachable As String

Private Function IfmCall(ByVal functionName As String, ByVal arguments As Variant) As Variant
    On Error GoTo failed
    IfmCall = IfmResult(IfmServer().CallUDF("ifmxl.udfs.in_excel", functionName, arguments))
    unreachable = ""
    Exit Function
failed:
    unreachable = "Python did not answer: " & Left$(Replace(Err.Description, vbLf, " "), 70)
    unreachable = Left$(unreachable & " " & IfmAdvice(), 255)
    IfmCall = CVErr(2015)
End Function

' IFM_WHY must be able to answer without Python.
Private Function IfmExplained(ByVal answer As Variant) As Variant
    If Len(unreachable) > 0 Then IfmExplained = unreachable Else IfmExplained = answer
End Function

' The calling cell, and whether its workbook counts days from 1904.
Private Function IfmPlace() As Variant
    Dim origin As Range
    If TypeName(Application.Caller) = "Range" Then
        Set origin = Application.Caller
        IfmPlace = Array(IfmSheetKey(origin), origin.Row, origin.Column, origin.Worksheet.Parent.Date1904)
    Else
        IfmPlace = Array("", 0, 0, False)
    End If
End Function

Private Function IfmSheetKey(ByVal area As Range) As String
    IfmSheetKey = "[" & area.Worksheet.Parent.Name & "]" & area.Worksheet.Name
End Function

' Value2 keeps every decimal of a cell formatted as currency.
Private Function IfmArg(Optional given As Variant) As Variant
    If IsMissing(given) Then
        IfmArg = Empty
    ElseIf TypeName(given) <> "Range" Then
        IfmArg = given
    ElseIf given.Areas.Count > 1 Then
        IfmArg = CVErr(2015) ' Value2 would give the first area alone
    Else
        IfmArg = IfmUsedRows(given).Value2
    End If
End Function

' Goes with a table, so that it is read as the same cells of a saved workbook would be.
Private Function IfmTableMarks(Optional given As Variant) As String
    Dim area As Range
    If TypeName(given) <> "Range" Then Exit Function
    If given.Areas.Count > 1 Then Exit Function
    Set area = IfmUsedRows(given)
    IfmTableMarks = IfmMerges(area, area) & IfmPercents(area, area)
End Function

' Whole columns end where the sheet's cells do.
Private Function IfmUsedRows(ByVal area As Range) As Range
    Dim used As Range
    Set IfmUsedRows = area
    If area.Rows.Count = area.Worksheet.Rows.Count Then
        Set used = area.Worksheet.UsedRange
        Set IfmUsedRows = area.Resize(used.Row + used.Rows.Count - 1)
    End If
End Function

' For each cell that shows an error, the key under which Python keeps its reason.
Private Function IfmReference(Optional given As Variant) As Variant
    Dim area As Range, keys() As Variant, shown As Variant, r As Long, c As Long
    If IsMissing(given) Then Exit Function
    If TypeName(given) <> "Range" Then
        If Not IsError(given) And Not IsArray(given) Then IfmReference = "no error"
        Exit Function
    End If
    Set area = IfmUsedRows(given)
    ReDim keys(1 To area.Rows.Count, 1 To area.Columns.Count)
    For r = 1 To area.Rows.Count
        For c = 1 To area.Columns.Count
            shown = area.Cells(r, c).Value2
            keys(r, c) = "no error"
            If IsError(shown) Then
                keys(r, c) = IfmSheetKey(area) & "|" & (area.Row + r - 1) & "|" & (area.Column + c - 1) & "|" & CLng(shown)
            End If
        Next c
    Next r
    IfmReference = keys
End Function

' xlwings can return an error only as text. It gives one value, a row or a block.
Private Function IfmResult(ByVal answer As Variant) As Variant
    Dim r As Long, c As Long
    If Not IsArray(answer) Then
        answer = IfmValue(answer)
    ElseIf IfmIsBlock(answer) Then
        For r = LBound(answer, 1) To UBound(answer, 1)
            For c = LBound(answer, 2) To UBound(answer, 2)
                answer(r, c) = IfmValue(answer(r, c))
            Next c
        Next r
    Else
        For c = LBound(answer) To UBound(answer)
            answer(c) = IfmValue(answer(c))
        Next c
    End If
    IfmResult = answer
End Function

Private Function IfmIsBlock(answer As Variant) As Boolean
    On Error GoTo oneRow
    IfmIsBlock = UBound(answer, 2) >= LBound(answer, 2)
oneRow:
End Function

Private Function IfmValue(ByVal answer As Variant) As Variant
    IfmValue = answer
    If VarType(answer) <> vbString Then Exit Function
    Select Case answer
{error_cases}
    End Select
End Function

' Categories and help for Insert Function. Excel refuses this while no workbook is in view, as on its start screen,
' so it waits for one. Nothing here may stop the add-in from loading.
Public Sub IfmRegisterFunctions()
    On Error Resume Next
    If ActiveWorkbook Is Nothing Then
        Application.OnTime Now + TimeSerial(0, 0, 3), "'" & ThisWorkbook.Name & "'!IfmRegisterFunctions"
        Exit Sub
    End If
{descriptions}
    ThisWorkbook.Saved = True
End Sub

Private Sub IfmDescribe(ByVal functionName As String, ByVal group As String, ByVal summary As String, ByVal helps As Variant)
    On Error Resume Next
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & functionName, Description:=summary, _
        Category:=group, ArgumentDescriptions:=helps
End Sub

{wrappers}
