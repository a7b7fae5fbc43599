Option Explicit
Option Private Module
' Self-test: work a scratch workbook as a user would, and tell Python what Excel then shows. Python is the judge.

Private seen As String
Private scratch As Workbook

Public Sub SelfTest()
    Dim plan As String, shown As Workbook, books As Long, code As Long, cause As String
    Set shown = ActiveWorkbook
    Set scratch = Nothing
    books = Workbooks.Count
    plan = ReplyTo("self_test", Nothing, "")
    seen = Record("host", "Excel " & Application.Version & ", build " & Application.Build)
    On Error GoTo stopped
    If OpenedScratch(plan) Then
        EnterFormulas plan
        PriceScratch plan, "first"
        PriceScratch plan, "second"
    End If
    CloseScratch shown
    On Error GoTo 0
    seen = seen & Record("left", Workbooks.Count - books)
    RunJob "self_test_report", Nothing, seen
    Exit Sub
stopped:
    code = Err.Number
    cause = Err.Description
    CloseScratch shown
    Err.Raise code, , cause
End Sub

' A step that fails is noted, and the test goes on. Only a cancel stops it.
Private Sub NoteFault(ByVal stepId As String, ByVal code As Long, ByVal cause As String)
    If code = INTERRUPTED Then Err.Raise INTERRUPTED
    seen = seen & Record("fault", stepId, IIf(code = REFUSED, "", "Excel reported error " & code & ": ") & cause)
End Sub

Private Function OpenedScratch(ByVal plan As String) As Boolean
    On Error GoTo failed
    Set scratch = Workbooks.Add(JobPath(FirstField(plan, "open")))
    OpenedScratch = True
    Exit Function
failed:
    NoteFault "open", Err.Number, Err.Description
End Function

Private Sub CloseScratch(ByVal shown As Workbook)
    On Error Resume Next
    If Not scratch Is Nothing Then scratch.Close False
    Set scratch = Nothing
    If Not shown Is Nothing Then shown.Activate
End Sub

Private Sub EnterFormulas(ByVal plan As String)
    Dim fields As Variant, position As Long
    For Each fields In Records(plan, "formula")
        Application.StatusBar = "Pricing: testing the formulas."
        EnterOne fields, position
        position = position + 1
    Next fields
End Sub

Private Sub EnterOne(ByVal fields As Variant, ByVal position As Long)
    Dim area As Range, cell As Range, entry As String
    On Error GoTo failed
    Set area = scratch.Worksheets(fields(1)).Cells(CLng(fields(2)), CLng(fields(3)))
    Set area = area.Resize(CLng(fields(4)), CLng(fields(5)))
    Enter area, fields(6)
    If Application.Calculation <> xlCalculationAutomatic Then area.Worksheet.Calculate
    entry = "cells" & vbTab & position
    For Each cell In area
        entry = entry & vbTab & ContentOf(cell)
    Next cell
    seen = seen & entry & vbLf
    Exit Sub
failed:
    NoteFault CStr(position), Err.Number, Err.Description
End Sub

Private Function ContentOf(ByVal cell As Range) As String
    If Not IsEmpty(cell.Value2) Then ContentOf = CellText(cell.Value2)
End Function

Private Sub PriceScratch(ByVal plan As String, ByVal stepId As String)
    Dim fields As Variant, reply As String, fault As String
    On Error GoTo failed
    For Each fields In Records(plan, "edit")
        If stepId = "second" Then
            scratch.Worksheets(fields(1)).Cells(CLng(fields(2)), CLng(fields(3))).Value = CLng(fields(4))
        End If
    Next fields
    reply = ReplyTo("price", scratch, Outline(scratch))
    fault = PlacingFault(scratch, reply)
    If fault <> "" Then Refuse fault
    For Each fields In Records(reply, "name")
        NoteName stepId, fields(1)
    Next fields
    For Each fields In Records(reply, "sheet")
        NoteSheet stepId, scratch.Worksheets(fields(1)), CLng(FirstField(plan, "status"))
    Next fields
    If IsArray(scratch.LinkSources(xlExcelLinks)) Then
        For Each fields In scratch.LinkSources(xlExcelLinks)
            ' The formulas of the test are a link to the add-in.
            If InStr(LCase$(fields), PRODUCT & ".xlam") = 0 Then seen = seen & Record("link", stepId)
        Next fields
    End If
    Exit Sub
failed:
    NoteFault stepId, Err.Number, Err.Description
End Sub

' A name that is missing is not noted.
Private Sub NoteName(ByVal stepId As String, ByVal label As String)
    On Error Resume Next
    seen = seen & "figure" & vbTab & stepId & vbTab & label & vbTab & ContentOf(scratch.Names(label).RefersToRange) & vbLf
End Sub

Private Sub NoteSheet(ByVal stepId As String, ByVal sheet As Worksheet, ByVal statusRow As Long)
    Dim i As Long, j As Long, drawn As Object, fed As Long, isFed As Boolean
    For i = 1 To sheet.ChartObjects.Count
        Set drawn = sheet.ChartObjects(i).Chart
        isFed = drawn.SeriesCollection.Count > 0
        For j = 1 To drawn.SeriesCollection.Count
            If drawn.SeriesCollection(j).Formula Like "*[#[]*" Then isFed = False ' another file, or #REF!
        Next j
        If isFed Then fed = fed + 1
    Next i
    seen = seen & "result" & vbTab & stepId & vbTab & Escaped(sheet.Name) & vbTab & sheet.ChartObjects.Count & vbTab & _
        fed & vbTab & ContentOf(sheet.Cells(statusRow, 1)) & vbLf
End Sub
