Attribute VB_Name = "PlannerButtons"
' The buttons of the Start sheet. `planner doctor --repair` replaces this module.
Option Explicit

' Without this, a Python that lacks planner would answer with a traceback.
Private Const GUARD As String = "import importlib.util, sys; " & _
    "importlib.util.find_spec('planner') or sys.exit('planner is not installed in ' + " & _
    "sys.executable + '. Close this workbook, and run planner doctor --repair on it.'); "

Private busy As Boolean

Public Sub PlannerCheck()
    Press "import planner.excel.buttons; planner.excel.buttons.check()"
End Sub

Public Sub PlannerPlan()
    Press "import planner.excel.buttons; planner.excel.buttons.plan()"
End Sub

Public Sub PlannerPlanSelected()
    Press "import planner.excel.buttons; planner.excel.buttons.plan_selected()"
End Sub

Public Sub PlannerExplain()
    Press "import planner.excel.buttons; planner.excel.buttons.explain()"
End Sub

Public Sub PlannerSimulate()
    Press "import planner.excel.buttons; planner.excel.buttons.simulate()"
End Sub

Public Sub PlannerSimulateCurrent()
    Press "import planner.excel.buttons; planner.excel.buttons.simulate_current()"
End Sub

Public Sub PlannerCompare()
    Press "import planner.excel.buttons; planner.excel.buttons.compare()"
End Sub

Public Sub PlannerBacktest()
    Press "import planner.excel.buttons; planner.excel.buttons.backtest()"
End Sub

Public Sub PlannerBudget()
    Press "import planner.excel.buttons; planner.excel.buttons.budget()"
End Sub

Public Sub PlannerReview()
    Press "import planner.excel.review_buttons; planner.excel.review_buttons.review()"
End Sub

Public Sub PlannerAcceptAll()
    Press "import planner.excel.review_buttons; planner.excel.review_buttons.accept_all()"
End Sub

Public Sub PlannerApply()
    Press "import planner.excel.review_buttons; planner.excel.review_buttons.apply()"
End Sub

Public Sub PlannerUndoApply()
    Press "import planner.excel.review_buttons; planner.excel.review_buttons.undo_apply()"
End Sub

Public Sub PlannerExport()
    Press "import planner.excel.review_buttons; planner.excel.review_buttons.export()"
End Sub

' Excel runs this as the workbook opens.
Public Sub Auto_Open()
    Dim wasSaved As Boolean
    On Error Resume Next
    wasSaved = ThisWorkbook.Saved
    Application.MacroOptions Macro:=PlannerMacro("PlannerPlanSelected"), _
        HasShortcutKey:=True, ShortcutKey:="P"
    Application.MacroOptions Macro:=PlannerMacro("PlannerExplain"), _
        HasShortcutKey:=True, ShortcutKey:="E"
    PlannerDescribeFormulas
    ThisWorkbook.Saved = wasSaved
End Sub

Private Sub Press(ByVal pythonCode As String)
    Dim mode As Long, events As Boolean
    If busy Then Exit Sub
    If PlannerPythonIsMissing(PlannerPython()) Then
        Tell "This workbook was set up for a Python that is not on this computer. " & _
            "Install planner here, and run planner doctor --repair once."
        Exit Sub
    End If
    mode = Application.Calculation
    events = Application.EnableEvents
    busy = True
    LockExcel True
    On Error GoTo failed
    Application.StatusBar = "Starting planner..."
    RunPython GUARD & pythonCode
    GoTo finished
failed:
    Tell WhyPythonDidNotStart(Err.Number, Err.Description)
    Resume finished
finished:
    busy = False
    LockExcel False
    ' Python restores these itself, unless it was killed. On a Mac it is still at work here.
#If Mac Then
#Else
    On Error Resume Next
    If Application.Calculation <> mode Then Application.Calculation = mode
    Application.EnableEvents = events
    Application.ScreenUpdating = True
    Application.StatusBar = False
#End If
End Sub

' Excel refuses Python's calls while someone clicks or types in it. Python watches the Esc key
' itself and stops cleanly, so Esc must not break into this macro.
Private Sub LockExcel(ByVal locked As Boolean)
#If Mac Then
#Else
    On Error Resume Next
    Application.Interactive = Not locked
    Application.EnableCancelKey = IIf(locked, xlDisabled, xlInterrupt)
#End If
End Sub

' Error 70 is "Permission denied", and &H80070005 is Windows' "Access is denied".
Private Function WhyPythonDidNotStart(ByVal number As Long, ByVal description As String) As String
    If number = 70 Or number = &H80070005 Then
        WhyPythonDidNotStart = "Windows does not let Excel start Python. The usual cause is " & _
            "the Microsoft Defender rule 'Block all Office applications from creating child " & _
            "processes': ask IT to exclude the Python below from it. Until then, leave this workbook open, and " & _
            "press its buttons from a Command Prompt, as in: """ & PlannerPython() & _
            """ -m planner press review """ & ThisWorkbook.Name & """"
    Else
        WhyPythonDidNotStart = "Python could not be started (" & description & "): " & _
            "run planner doctor on this workbook."
    End If
End Function

' In an unattended workbook nobody would close a dialog, so the text goes to Start.
Private Sub Tell(ByVal text As String)
    Dim unattended As Boolean
    On Error Resume Next
    unattended = ThisWorkbook.Names("PlannerUnattended").Name <> ""
    If unattended Then
        ThisWorkbook.Names("PlannerStatus").RefersToRange.Value = "Failed: " & text
    Else
        MsgBox text, vbExclamation, "planner"
    End If
End Sub
