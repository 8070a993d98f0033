' Starts Python. Part of ifmxl (MIT licence).
'
' A cell's formula or a shape can call any procedure of an add-in, with text of its own choosing.
' So nothing here takes a program, a folder or code as an argument, and nothing reads the workbook's
' settings or folder: the program is the one that "ifmxl addin install" recorded.
Option Explicit
Option Private Module

' -E and -P keep the environment and the current folder, often a workbook's, off the import path.
Private Const FLAGS As String = " -E -P"
Private Const LEAVE_FOLDER As String = "import os,sys;os.chdir(sys.prefix);"
Private Const SEE_DOCTOR As String = "In a terminal, run: ifmxl doctor"

Public Function IfmInterpreter() As String
    Static recorded As String
    If recorded = "" Then recorded = RecordedPython()
    ' A bare name would be looked for in the current folder.
    If Not (recorded Like "/*" Or recorded Like "[A-Za-z]:\*" Or recorded Like "\\*") Then
        recorded = ""
        Err.Raise 1000, "ifmxl", "No Python is recorded for ifmxl."
    End If
    IfmInterpreter = recorded
End Function

Private Function RecordedPython() As String
    Dim handle As Long, firstLine As String
    On Error GoTo absent
    handle = FreeFile
    #If Mac Then
        Open Environ("HOME") & "/ifmxl.conf" For Input As #handle
    #Else
        Open Environ("USERPROFILE") & "\.ifmxl\ifmxl.conf" For Input As #handle
    #End If
    If Not EOF(handle) Then Line Input #handle, firstLine
    Close #handle
    RecordedPython = firstLine
absent:
End Function

' The server behind the cell functions. It is the same for every workbook, so one serves them all.
Public Function XLPyCommand() As String
    Dim python As String
    python = Quoted(IfmInterpreter()) & FLAGS & " -c " & Quoted(LEAVE_FOLDER & "import xlwings;xlwings.serve('$(CLSID)')")
    XLPyCommand = Environ("SystemRoot") & "\System32\cmd.exe /K " & Quoted(python)
End Function

' Runs the macro that a ribbon control's tag names. Only the ribbon can supply a control.
Public Sub RunPython(control As IRibbonControl, Optional ByVal target As String, Optional ByVal sources As String)
    Dim code As String, book As String
    On Error GoTo failed
    book = ActiveWorkbook.Name
    code = LEAVE_FOLDER & "from ifmxl.excel.macros import click;click("
    code = code & Hexed(control.Tag) & "," & Hexed(ThisWorkbook.Name) & "," & Hexed(book) & ","
    code = code & Hexed(target) & "," & Hexed(sources)
    Application.StatusBar = "ifmxl is starting. If this message stays: " & SEE_DOCTOR
    #If Mac Then
        StartOnMac control, code & ")"
    #Else
        StartOnWindows control, code & "," & Application.Hwnd & ")"
    #End If
    Exit Sub
failed:
    MsgBox "ifmxl could not run. " & Err.Description & vbNewLine & SEE_DOCTOR, vbExclamation, "ifmxl"
    Application.StatusBar = False
End Sub

Private Sub StartOnWindows(control As IRibbonControl, ByVal code As String)
    Dim mode As Long, events As Boolean, screen As Boolean, exitCode As Long
    If control Is Nothing Then Exit Sub
    mode = Application.Calculation
    events = Application.EnableEvents
    screen = Application.ScreenUpdating
    exitCode = CreateObject("WScript.Shell").Run(Quoted(IfmInterpreter()) & FLAGS & " -c " & Quoted(code), 0, True)
    If exitCode <> 0 Then ' Python may have been stopped before it put these back.
        Application.Calculation = mode
        Application.EnableEvents = events
        Application.ScreenUpdating = screen
        Err.Raise 1000, "ifmxl", "Python stopped with code " & exitCode & "."
    End If
End Sub

' xlwings' AppleScript takes: import path | program | code | workbook | application | log. It does not wait.
Private Sub StartOnMac(control As IRibbonControl, ByVal code As String)
    #If Mac Then
        Dim fields As String, answer As String
        If control Is Nothing Then Exit Sub
        fields = "false|'" & Replace(IfmInterpreter(), "'", "'\''") & "'" & FLAGS & "|" & code
        fields = fields & "|-|-|" & Environ("HOME") & "/ifmxl-start.log"
        answer = AppleScriptTask("xlwings-" & XLWINGS_VERSION & ".applescript", "VbaHandler", fields)
    #End If
End Sub

' Text as a Python string of UTF-16 hex digits, which neither a shell nor Python can take for code.
Private Function Hexed(ByVal text As String) As String
    Dim place As Long, digits As String
    For place = 1 To Len(text)
        digits = digits & Right$("000" & Hex$(AscW(Mid$(text, place, 1)) And &HFFFF&), 4)
    Next place
    Hexed = "'" & digits & "'"
End Function

Private Function Quoted(ByVal text As String) As String
    Quoted = """" & text & """"
End Function
