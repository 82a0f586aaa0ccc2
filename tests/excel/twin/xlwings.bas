Attribute VB_Name = "xlwings"
' Stands in for xlwings' module, which LibreOffice cannot compile.

Public Function RunPython(PythonCommand As String)
    Bridge "button", PythonCommand
End Function

Public Function GetConfig(configKey As String, Optional fallback As String = "", Optional source As String = "") As Variant
    Dim row As Long
    GetConfig = fallback
    For row = 1 To 20
        With ThisWorkbook.Sheets("xlwings.conf")
            If .Cells(row, 1).Value = configKey Then GetConfig = CStr(.Cells(row, 2).Value)
        End With
    Next
End Function

Public Function FileExists(ByVal FileSpec As String) As Boolean
    FileExists = Dir(FileSpec) <> ""
End Function

' Runs bridge.py with the workbook's own interpreter, and returns the lines of its answer.
Public Function Bridge(ByVal kind As String, ByVal request As String) As Variant
    Dim file As Integer, piece As String, answer As String
    file = FreeFile
    Open "{folder}/request" For Output As #file
    Print #file, request
    Close #file
    Shell GetConfig("INTERPRETER_MAC"), 0, "{bridge} " & kind & " {folder} {pipe}", kind = "formula"
    Do While Dir("{folder}/answer") = ""
        Wait 50
    Loop
    Open "{folder}/answer" For Input As #file
    Do While Not EOF(file)
        Line Input #file, piece
        answer = answer & piece & vbLf
    Loop
    Close #file
    Kill "{folder}/answer"
    Bridge = Split(Left(answer, Len(answer) - 1), vbLf)
End Function
