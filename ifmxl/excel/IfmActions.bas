' The way in for ifmxl's Python: many actions of IfmSheets in one call. Part of ifmxl (MIT licence).
' excel/actions.py writes what is read here. "~" parts the actions, "|" their fields, and "`" escapes both.
Option Explicit
Option Private Module

Private script As String ' may arrive in several calls, and the answer leave in several: AppleScript's texts are short
Private unsent As String

' Adds the parts to the first "held" characters of the script. Unless pageSize is 0, it then runs the script.
Public Function IfmSheetCall(ByVal bookName As String, ByVal held As Long, ByVal pageSize As Long, _
        ParamArray parts() As Variant) As String
    Dim actions As Variant, n As Long
    script = Left$(script, held)
    For n = LBound(parts) To UBound(parts)
        script = script & parts(n)
    Next n
    unsent = ""
    If pageSize > 0 Then
        actions = Split(script, "~")
        For n = LBound(actions) To UBound(actions)
            actions(n) = Escaped(Reply(bookName, actions(n)))
        Next n
        unsent = Join(actions, "~")
    End If
    IfmSheetCall = IfmNextPage(pageSize)
End Function

' "=" and the rest of the answer, or ">" and a page of it.
Public Function IfmNextPage(ByVal pageSize As Long) As String
    Dim size As Long
    size = pageSize
    If Len(unsent) <= size Then
        IfmNextPage = "=" & unsent
    Else
        If (AscW(Mid$(unsent, size, 1)) And &HFC00&) = &HD800& Then size = size - 1 ' half of a character
        IfmNextPage = ">" & Left$(unsent, size)
    End If
    unsent = Mid$(unsent, size + 1)
End Function

' "+answer" or "-reason". An error left to VBA would open the debugger.
Private Function Reply(ByVal bookName As String, ByVal action As String) As String
    Dim fields As Variant, given(0 To 15) As Variant, n As Long
    On Error GoTo failed
    fields = Split(action, "|")
    For n = 2 To UBound(fields)
        given(n - 1) = Decoded(fields(n))
    Next n
    Reply = "+" & IfmAct(Application.Workbooks(bookName), Decoded(fields(0)), Decoded(fields(1)), given)
    Exit Function
failed:
    Reply = "-" & Err.Description
End Function

' Val reads a decimal point in every language.
Private Function Decoded(ByVal field As String) As Variant
    Select Case Left$(field, 1)
        Case "n": Decoded = Val(Mid$(field, 2))
        Case "b": Decoded = (field = "b1")
        Case Else: Decoded = Replace(Replace(Replace(Mid$(field, 2), "`2", "~"), "`1", "|"), "`0", "`")
    End Select
End Function

Private Function Escaped(ByVal text As String) As String
    Escaped = Replace(Replace(Replace(text, "`", "`0"), "|", "`1"), "~", "`2")
End Function
