' Starts Python. Part of ifmxl (MIT licence).
'
' A cell's formula or a shape can call any procedure of an add-in, with text of its own choosing.
' So nothing here takes a program, a folder or code from such a caller, and nothing reads the workbook's
' settings or folder: the program is the one that "ifmxl addin install" recorded.
Option Explicit
Option Private Module

' -E and -P keep the environment and the current folder, often a workbook's, off the import path.
Private Const FLAGS As String = " -E -P"
Private Const LEAVE_FOLDER As String = "import os,sys;os.chdir(sys.prefix);"
' Windows keeps no standard error. On macOS the AppleScript sends it to the same file.
Private Const KEEP_ERRORS As String = "sys.stderr=open(os.path.expanduser('~/.ifmxl/ifmxl-start.log'),'w',1,errors='replace');"
Private Const INSTALL_AGAIN As String = "Quit Excel and install ifmxl again."
Private Const SECONDS_BEFORE_RETRY As Long = 15
Private Const PERMISSION_DENIED As Long = 70

' The only files that are read, all in the user's own folder. excel/computer.py names the same.
Private Const RECORDED_PYTHON As Long = 1
Private Const START_LOG As Long = 2
Private Const SELF_CHECK_KEY As Long = 3

Public Function IfmInterpreter() As String
    IfmInterpreter = RecordedPython()
    If IfmInterpreter = "" Then Err.Raise 1000, "ifmxl", "No Python is recorded for ifmxl."
End Function

' With the whole command: a new terminal knows no "ifmxl".
Public Function IfmAdvice() As String
    If RecordedPython() = "" Then
        IfmAdvice = INSTALL_AGAIN
    Else
        #If Mac Then
            IfmAdvice = "In Terminal, run: " & ShellQuoted(RecordedPython()) & " -m ifmxl doctor"
        #Else
            IfmAdvice = "In Command Prompt, run: " & Quoted(RecordedPython()) & " -m ifmxl doctor"
        #End If
    End If
End Function

' A bare name is no answer: it would be looked for in the current folder.
Private Function RecordedPython() As String
    Static recorded As String
    If recorded = "" Then recorded = LastLine(RECORDED_PYTHON)
    If Not (recorded Like "/*" Or recorded Like "[A-Za-z]:\*" Or recorded Like "\\*") Then recorded = ""
    RecordedPython = recorded
End Function

' VBA's own Environ and Open know only the letters of Windows' code page, which a user's name may go beyond.
Private Function OwnPath(ByVal which As Long) As String
    Dim fileName As String
    fileName = Choose(which, "ifmxl.conf", "ifmxl-start.log", "ifmxl-self-check.key")
    #If Mac Then
        OwnPath = Environ("HOME") & "/" & fileName
    #Else
        OwnPath = CreateObject("WScript.Shell").ExpandEnvironmentStrings("%USERPROFILE%\.ifmxl\" & fileName)
    #End If
End Function

' Empty if the file is, or is absent.
Private Function LastLine(ByVal which As Long) As String
    On Error GoTo absent
    #If Mac Then
        Dim handle As Long, text As String
        handle = FreeFile
        Open OwnPath(which) For Input As #handle
        Do While Not EOF(handle)
            Line Input #handle, text
        Loop
        Close #handle
        LastLine = text
    #Else
        Dim reading As Object
        Set reading = CreateObject("Scripting.FileSystemObject").OpenTextFile(OwnPath(which))
        Do While Not reading.AtEndOfStream
            LastLine = reading.ReadLine
        Loop
        reading.Close
    #End If
absent:
End Function

' The server behind the cell functions. It is the same for every workbook, so one serves them all.
' The DLL waits for as long as the program that it started lives, so that must be Python itself, not a shell.
Public Function XLPyCommand() As String
    Dim code As String
    code = LEAVE_FOLDER & "from ifmxl.excel.server import serve;serve('$(CLSID)')"
    XLPyCommand = Quoted(IfmInterpreter()) & FLAGS & " -c " & Quoted(code)
End Function

' A failure is remembered for a while, or each of a thousand cells would start a broken Python in turn.
Public Function IfmServer() As Object
    Static reason As String, failedAt As Double
    If reason = "" Or Abs(Timer - failedAt) > SECONDS_BEFORE_RETRY Then
        On Error Resume Next
        Set IfmServer = XLPy()
        reason = ""
        If Err.Number <> 0 Then reason = Err.Description & " "
        On Error GoTo 0
        failedAt = Timer
    End If
    If reason <> "" Then Err.Raise 1000, "ifmxl", reason
End Function

' Runs the macro that a ribbon control's tag names. Only the ribbon can supply a control.
Public Sub RunPython(control As IRibbonControl, Optional ByVal target As String, Optional ByVal sources As String)
    Dim failure As String
    failure = Pressed(control, "", control.Tag, target, sources)
    If failure <> "" Then MsgBox failure, vbExclamation, "ifmxl"
End Sub

' The same for "ifmxl doctor --excel", which proves itself by the key that it has put in the user's folder.
Public Function IfmPress(ByVal key As String, ByVal tag As String, ByVal target As String, ByVal sources As String) As String
    IfmPress = "=" & Pressed(Nothing, key, tag, target, sources)
End Function

' Returns what went wrong, if anything did.
Private Function Pressed(control As IRibbonControl, ByVal key As String, ByVal tag As String, _
        ByVal target As String, ByVal sources As String) As String
    Dim code As String
    On Error GoTo failed
    RequireRight control, key
    code = "from ifmxl.excel.macros import click;click(" & Hexed(tag) & "," & Hexed(ThisWorkbook.Name) & ","
    code = code & Hexed(ActiveWorkbook.Name) & "," & Hexed(target) & "," & Hexed(sources)
    If control Is Nothing Then code = code & ",unattended=True"
    Application.StatusBar = Left$("ifmxl is starting. If this stays: " & IfmAdvice(), 255)
    #If Mac Then
        StartOnMac control, key, LEAVE_FOLDER & code & ")"
    #Else
        StartOnWindows control, key, LEAVE_FOLDER & KEEP_ERRORS & code & ",window=" & Application.Hwnd & ")"
    #End If
    Exit Function
failed:
    code = "ifmxl could not run. " & Err.Description & vbNewLine
    If Err.Number = PERMISSION_DENIED Then
        code = code & "Microsoft Defender's rule 'Block all Office applications from creating child processes' "
        code = code & "(D4F940AB-401B-4EFC-AADC-AD5F3C50688A) does this. Ask your IT staff to exclude ifmxl's Python."
    End If
    Pressed = code & vbNewLine & IfmAdvice()
    Application.StatusBar = False
End Function

Private Sub RequireRight(control As IRibbonControl, ByVal key As String)
    If Not control Is Nothing Then Exit Sub
    If key = "" Or key <> LastLine(SELF_CHECK_KEY) Then Err.Raise 1000, "ifmxl", "Use the buttons of the IFM tab."
End Sub

Private Sub StartOnWindows(control As IRibbonControl, ByVal key As String, ByVal code As String)
    Dim mode As Long, events As Boolean, screen As Boolean, exitCode As Long, reason As String
    RequireRight control, key
    mode = Application.Calculation
    events = Application.EnableEvents
    screen = Application.ScreenUpdating
    EmptyStartLog
    exitCode = CreateObject("WScript.Shell").Run(Quoted(IfmInterpreter()) & FLAGS & " -c " & Quoted(code), 0, True)
    If exitCode = 0 Then Exit Sub
    Application.Calculation = mode ' Python may have been stopped before it put these back.
    Application.EnableEvents = events
    Application.ScreenUpdating = screen
    reason = LastLine(START_LOG)
    If reason = "" Then
        reason = "It gave no reason. If Python was upgraded or removed: " & INSTALL_AGAIN
    Else
        reason = Left$(reason, 300) & vbNewLine & "The rest is in " & OwnPath(START_LOG)
    End If
    Err.Raise 1000, "ifmxl", "Python stopped with code " & exitCode & "." & vbNewLine & reason
End Sub

' A Python that cannot start at all would leave an earlier click's words there.
Private Sub EmptyStartLog()
    On Error Resume Next
    CreateObject("Scripting.FileSystemObject").CreateTextFile(OwnPath(START_LOG), True).Close
End Sub

' xlwings' AppleScript takes: import path | program | code | workbook | application | log. It does not wait.
' It imports xlwings before the code runs, so the code's first act is to remove xlwings' exit hook.
Private Sub StartOnMac(control As IRibbonControl, ByVal key As String, ByVal code As String)
    RequireRight control, key
    #If Mac Then
        Dim fields As String, answer As String
        fields = "false|" & ShellQuoted(IfmInterpreter()) & FLAGS & "|import ifmxl.core.safe_xlwings;" & code
        fields = fields & "|-|-|" & OwnPath(START_LOG)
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

Private Function ShellQuoted(ByVal text As String) As String
    ShellQuoted = "'" & Replace(text, "'", "'\''") & "'"
End Function
