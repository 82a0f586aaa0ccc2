Attribute VB_Name = "XLPy"
' Stands in for xlwings' COM server. A value travels as n (a number) or s (a text) and its text.

Public Function CallUDF(moduleName, functionName, args, book, caller)
    Dim request As String, one, r As Long, c As Long, lines, parts, table()
    request = moduleName & " " & functionName
    For Each one In args
        request = request & vbLf & Packed(one)
    Next
    lines = Bridge("formula", request)
    ReDim table(UBound(lines), UBound(Split(lines(0), "|")))
    For r = 0 To UBound(table, 1)
        parts = Split(lines(r), "|")
        For c = 0 To UBound(table, 2)
            table(r, c) = Mid(parts(c), 2)
            If Left(parts(c), 1) = "n" Then table(r, c) = Val(table(r, c))
        Next
    Next
    If UBound(table, 1) + UBound(table, 2) = 0 Then
        CallUDF = table(0, 0)
    Else
        CallUDF = table
    End If
End Function

Private Function Packed(Optional given) As String
    If IsMissing(given) Then
        Packed = "s"
    ElseIf TypeName(given) = "Range" Then
        Packed = PackedRange(given)
    Else
        Packed = PackedCell(given)
    End If
End Function

' Apart, because LibreOffice wants an object in any argument that is followed by a dot.
Private Function PackedRange(given) As String
    Dim r As Long, c As Long, coded As String
    For r = 1 To given.Rows.Count
        For c = 1 To given.Columns.Count
            coded = coded & IIf(c > 1, "|", IIf(r > 1, "~", ""))
            coded = coded & PackedCell(given.Cells(r, c).Value)
        Next
    Next
    PackedRange = coded
End Function

Private Function PackedCell(given) As String
    PackedCell = "s"
    If TypeName(given) = "String" Then PackedCell = "s" & given
    If TypeName(given) = "Double" Then PackedCell = "n" & Str(given)
End Function
