Attribute VB_Name = "PlannerSupport"
' What the buttons and the cell formulas share. `planner doctor --repair` replaces this module.
Option Explicit
Option Private Module

Private reasons As Collection
Private lastReason As String

' The Python to start. xlwings' macros ask here too. The workbook names the Python of whoever set
' it up, and each user's settings file names their own, so colleagues can share one workbook.
Public Function PlannerPython() As String
    Dim own As String
#If Mac Then
    PlannerPython = GetConfig("INTERPRETER_MAC", "")
#Else
    PlannerPython = GetConfig("INTERPRETER_WIN", "")
    If PlannerPython <> "" And Not PlannerPythonIsMissing(PlannerPython) Then Exit Function
#End If
    On Error Resume Next ' another program may have left the settings file unreadable
    own = GetConfig("PLANNER_PYTHON", "", "user")
    If own <> "" Then PlannerPython = own
End Function

' Excel for Mac may not look outside its sandbox, so there we cannot tell.
Public Function PlannerPythonIsMissing(ByVal interpreter As String) As Boolean
#If Mac Then
#Else
    If InStr(interpreter, "\") > 0 Then PlannerPythonIsMissing = Not FileExists(interpreter)
#End If
End Function

' Python answers a bad argument with the text of an error value, a space, and the reason.
Public Function PlannerResult(ByVal answer As Variant) As Variant
    Dim gap As Long
    If VarType(answer) = vbString Then
        gap = InStr(answer, " ")
        Remember Mid$(answer, gap + 1)
        PlannerResult = CVErr(ErrorNumber(Left$(answer, gap - 1)))
    Else
        PlannerResult = answer
    End If
End Function

' Python was not reached at all.
Public Function PlannerFailure(ByVal description As String) As Variant
#If Mac Then
    Remember "The PLAN_ formulas need Excel for Windows. The buttons work on a Mac too."
#Else
    Remember "Python did not answer; run planner doctor on this workbook. " & Left$(description, 500)
#End If
    PlannerFailure = CVErr(2042)
End Function

Public Function PlannerReason(ByVal cell As Range) As String
    If Not IsError(cell.Value) Then Exit Function
    On Error Resume Next
    PlannerReason = reasons(KeyOf(cell))
    If PlannerReason = "" Then ' the error was saved with the workbook, or the cell has moved
        lastReason = ""
        cell.Worksheet.Evaluate cell.Formula
        PlannerReason = lastReason
    End If
    If PlannerReason = "" Then
        PlannerReason = "No PLAN_ formula gave this error. If one did, enter it again (F2, Enter)."
    End If
End Function

' A macro's name, such that Excel takes this workbook's when several are open.
Public Function PlannerMacro(ByVal macroName As String) As String
    PlannerMacro = "'" & Replace(ThisWorkbook.Name, "'", "''") & "'!" & macroName
End Function

Private Sub Remember(ByVal reason As String)
    Dim key As String
    lastReason = reason
    If reasons Is Nothing Then Set reasons = New Collection
    On Error Resume Next ' the caller may be no cell, and the key may be new
    key = KeyOf(Application.Caller.Cells(1, 1))
    If key = "" Then Exit Sub
    reasons.Remove key
    reasons.Add reason, key
End Sub

Private Function KeyOf(ByVal cell As Range) As String
    KeyOf = cell.Worksheet.Name & "!" & cell.Address & cell.Formula
End Function

Private Function ErrorNumber(ByVal errorText As String) As Long
    Select Case errorText
        Case "#NULL!": ErrorNumber = 2000
        Case "#DIV/0!": ErrorNumber = 2007
        Case "#REF!": ErrorNumber = 2023
        Case "#NAME?": ErrorNumber = 2029
        Case "#NUM!": ErrorNumber = 2036
        Case "#N/A": ErrorNumber = 2042
        Case Else: ErrorNumber = 2015
    End Select
End Function
