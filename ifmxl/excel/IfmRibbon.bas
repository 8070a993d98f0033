' What the IFM tab's controls call. Part of ifmxl (MIT licence).
Option Explicit
Option Private Module

Public Sub IfmRibbonLoaded(ribbon As IRibbonUI)
    On Error Resume Next ' Help in Insert Function must never stop the add-in from loading.
    #If Mac Then
        ' It has no cell functions to describe.
    #Else
        Application.OnTime Now, "'" & ThisWorkbook.Name & "'!IfmRegisterFunctions"
    #End If
End Sub

Public Sub IfmOnWorkbook(control As IRibbonControl)
    If HasWorkbook() Then RunPython control
End Sub

Public Sub IfmSubmission(control As IRibbonControl)
    If HasWorkbook() Then SaveWith control, "submission.xlsx", ""
End Sub

Public Sub IfmNewProject(control As IRibbonControl)
    SaveWith control, "project.xlsx", ""
End Sub

Public Sub IfmImport(control As IRibbonControl)
    Dim sources As String
    If HasWorkbook() Then sources = ChosenFiles()
    If sources <> "" Then SaveWith control, "imported.xlsx", sources
End Sub

' Needs no Python, so that it also helps when the set-up is broken.
Public Sub IfmHelp(control As IRibbonControl)
    Dim text As String
    text = "1. New project makes a workbook. Begin at its sheet 'How to'." & vbNewLine
    text = text & "2. Import turns FVS, FIA or CBM-CFS3 output into input sheets." & vbNewLine
    text = text & "3. Baseline shows the harvest schedule of greatest net present value." & vbNewLine
    text = text & "4. Check inputs lists problems, each with a link to its cell." & vbNewLine
    text = text & "5. Recalculate ERTs fills the result sheets. Your own sheets are never changed." & vbNewLine
    text = text & "6. Submission workbook writes the file for the registry." & vbNewLine & vbNewLine
    text = text & "In a cell, type =IFM_ for the functions (Windows only)." & vbNewLine
    text = text & "If a button does nothing, run in a terminal: ifmxl doctor" & vbNewLine & vbNewLine
    text = text & "No registry has reviewed or approved ifmxl. It includes part of xlwings, "
    text = text & "whose BSD licence is in this add-in's module 'xlwings'."
    MsgBox text, vbInformation, "ifmxl " & control.Tag
End Sub

Private Function HasWorkbook() As Boolean
    HasWorkbook = Not ActiveWorkbook Is Nothing
    If Not HasWorkbook Then MsgBox "Open a project workbook first, and enable editing.", vbInformation, "ifmxl"
End Function

' One path a line. The dialog of Excel for Mac takes one file at a time.
Private Function ChosenFiles() As String
    Dim chosen As Variant
    #If Mac Then
        Dim paths As String
        Do
            chosen = Application.GetOpenFilename()
            If VarType(chosen) <> vbString Then Exit Function
            paths = paths & vbLf & chosen
        Loop While MsgBox("Is there another file to import with it?", vbYesNo + vbDefaultButton2, "ifmxl") = vbYes
        ChosenFiles = Mid$(paths, 2)
    #Else
        chosen = Application.GetOpenFilename(Title:="The files to import", MultiSelect:=True)
        If IsArray(chosen) Then ChosenFiles = Join(chosen, vbLf)
    #End If
End Function

Private Sub SaveWith(control As IRibbonControl, ByVal suggested As String, ByVal sources As String)
    Dim target As Variant
    #If Mac Then
        target = Application.GetSaveAsFilename(suggested)
    #Else
        target = Application.GetSaveAsFilename(suggested, "Excel Workbook (*.xlsx), *.xlsx")
    #End If
    If VarType(target) <> vbString Then Exit Sub
    If ActiveWorkbook Is Nothing Then Workbooks.Add ' Python finds Excel through a workbook's window.
    RunPython control, CStr(target), sources
End Sub
