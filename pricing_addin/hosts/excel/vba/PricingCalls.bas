Option Explicit
Option Private Module
' A formula's way to Python and back.

Private Const MANY_ROWS As Long = 65000
Private Const MANY_COLUMNS As Long = 16000
Private Const LONGEST_IN_TABLE As Long = 255

Private startFailure As String
Private awaitedError As Long
Private heardReason As String
Private restarts As Long

' Empty stands for an argument that was left out. A blank cell goes as a range of one cell.
Public Function Passed(Optional given As Variant) As Variant
    Dim content As Variant, lone(1 To 1, 1 To 1) As Variant
    If IsMissing(given) Then Exit Function
    If TypeName(given) = "Range" Then
        If given.Areas.Count > 1 Then Refuse "An argument has several separate ranges. Give it one block of cells."
        content = UsedPart(given).Value2
    Else
        content = given
    End If
    If IsArray(content) Then
        Passed = content
    Else
        lone(1, 1) = content
        Passed = lone
    End If
End Function

' Only a vast range is cut short, and never to one cell, because the size of a small one can carry meaning.
Private Function UsedPart(ByVal area As Range) As Range
    Dim used As Range, down As Long, across As Long
    down = area.Rows.Count
    across = area.Columns.Count
    If down >= MANY_ROWS Or across >= MANY_COLUMNS Then
        Set used = area.Worksheet.UsedRange
        If down >= MANY_ROWS Then down = Within(used.Row + used.Rows.Count - area.Row, down)
        If across >= MANY_COLUMNS Then across = Within(used.Column + used.Columns.Count - area.Column, across)
    End If
    Set UsedPart = area.Resize(down, across)
End Function

Private Function Within(ByVal size As Long, ByVal most As Long) As Long
    Within = IIf(size < 2, 2, IIf(size > most, most, size))
End Function

Public Function Computed(ByVal formulaName As String, ByVal arguments As Variant) As Variant
    Dim server As Object, answer As Variant, table() As Variant, i As Long, j As Long, k As Long
    Set server = StartedServer()
    If server Is Nothing Then
        Computed = Failure(xlErrNA, startFailure)
        Exit Function
    End If
    ' No workbook goes with the call: xlwings would look in it for code.
    answer = server.CallUDF(BRIDGE_MODULE, "compute", Array(BUILD_STAMP, formulaName, arguments))
    k = LBound(answer)
    If answer(k) <> 0 Then
        Computed = Failure(answer(k), answer(k + 1))
    ElseIf UBound(answer) = k + 3 Then
        Computed = answer(k + 3)
        If VarType(answer(k + 3)) = vbLong Then Computed = CVErr(answer(k + 3))
    Else
        ReDim table(1 To answer(k + 1), 1 To answer(k + 2))
        k = k + 3
        For i = 1 To UBound(table, 1)
            For j = 1 To UBound(table, 2)
                table(i, j) = TableCell(answer(k))
                k = k + 1
            Next j
        Next i
        Computed = table
    End If
End Function

Private Function TableCell(ByVal content As Variant) As Variant
    TableCell = content
    If VarType(content) = vbLong Then
        TableCell = CVErr(content)
    ElseIf VarType(content) = vbString Then
        ' One longer text would turn the whole table into errors, and a cut one could be a different law.
        If Len(content) > LONGEST_IN_TABLE Then
            TableCell = Failure(xlErrValue, "The text is too long for a table in Excel. Ask for that item alone.")
        End If
    End If
End Function

Public Function Failure(ByVal code As Long, ByVal reason As String) As Variant
    If code = awaitedError And heardReason = "" Then heardReason = reason
    Failure = CVErr(code)
End Function

' A start can take two minutes to fail, so it is tried once, not once for each cell.
Private Function StartedServer() As Object
    If OnMac() Then startFailure = "Pricing formulas need Excel for Windows. On a Mac, only the buttons work."
    If startFailure <> "" Then Exit Function
    On Error GoTo failed
    Set StartedServer = XLPy()
    Exit Function
failed:
    startFailure = "Python did not start, so no pricing formula works. Press Doctor to try again." & vbLf & Err.Description
End Function

' The DLL keeps a class id for each command line, and COM can still hold that id for a server that has just ended.
Public Function RestartMark() As String
    If restarts > 0 Then RestartMark = " " & restarts
End Function

' Start Python afresh. It gives the fault, or "" if there is none.
Public Function RestartServer() As String
    Dim failedBefore As Boolean, server As Object, fault As String
    failedBefore = startFailure <> ""
    On Error Resume Next
    KillPy
    restarts = restarts + 1
    ForgetSettings
    startFailure = ""
    On Error GoTo failed
    Set server = XLPy()
    fault = server.CallUDF(BRIDGE_MODULE, "greet", Array(BUILD_STAMP))
    If failedBefore And fault = "" And Not ActiveWorkbook Is Nothing Then Application.CalculateFull
    RestartServer = fault
    Exit Function
failed:
    RestartServer = Err.Description
    startFailure = "Python did not start, so no pricing formula works. " & SEE_DOCTOR & vbLf & Err.Description
End Function

' Calculate the cells again, and give the reason of the first pricing formula that fails with that error.
Public Function ReasonFor(ByVal area As Range, ByVal code As Long) As String
    heardReason = ""
    awaitedError = code
    On Error Resume Next
    area.Calculate
    awaitedError = 0
    ReasonFor = heardReason
End Function
