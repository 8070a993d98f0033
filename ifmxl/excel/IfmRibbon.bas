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

Public Sub IfmAudit(control As IRibbonControl)
    Dim sources As String, earlier As String
    sources = ChosenWorkbook("The submission to audit")
    If sources = "" Then Exit Sub
    If control.Tag = "audit:against" Then
        earlier = ChosenWorkbook("The earlier submission")
        If earlier = "" Then Exit Sub
        sources = sources & vbLf & earlier
    End If
    SaveWith control, "audit.xlsx", sources
End Sub

' Needs no Python, so that it also helps when the set-up is broken.
Public Sub IfmHelp(control As IRibbonControl)
    Dim text As String
    text = "New project makes a workbook. Begin at its sheet 'How to'." & vbNewLine
    text = text & "Import brings in a cruise, FIA plots or a model's runs." & vbNewLine
    text = text & "Add inputs adds the sheets and columns that a workbook lacks." & vbNewLine
    text = text & "Inventory shows the stocks and their precision." & vbNewLine
    text = text & "Grow and Model run FVS, for the trees' growth and for 100 years." & vbNewLine
    text = text & "Baseline shows the best harvest schedule." & vbNewLine
    text = text & "Recalculate ERTs fills the result sheets." & vbNewLine
    text = text & "Check inputs lists problems, with links to their cells." & vbNewLine
    text = text & "Submission workbook writes the file for the registry." & vbNewLine
    text = text & "Audit checks a submission." & vbNewLine & vbNewLine
    text = text & "In a cell, type =IFM_ for the functions (Windows only)." & vbNewLine
    text = text & "If a button does nothing: " & IfmAdvice() & vbNewLine & vbNewLine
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

' The dialog of Excel for Mac shows no title.
Private Function ChosenWorkbook(ByVal which As String) As String
    Dim chosen As Variant
    #If Mac Then
        If MsgBox("Next, choose this file: " & which, vbOKCancel, "ifmxl") <> vbOK Then Exit Function
        chosen = Application.GetOpenFilename()
    #Else
        chosen = Application.GetOpenFilename(Title:=which)
    #End If
    If VarType(chosen) = vbString Then ChosenWorkbook = chosen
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
