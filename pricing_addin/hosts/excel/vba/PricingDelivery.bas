Option Explicit
Option Private Module
' The files of Python's reply, which the user saves or opens. The sheets are in place by now, and stay so.

' It gives what to add to the message.
Public Function Delivered(ByVal book As Workbook, ByVal reply As String) As String
    Dim fields As Variant, cause As String
    On Error GoTo failed
    For Each fields In Records(reply, "pdf")
        Delivered = " No PDF was saved."
        If AskWhere(fields(1) & ".pdf") Then
            ' If calculation is off, a firm's own quote would still show the figures of the run before.
            Application.Calculate
            book.Worksheets(fields(1)).ExportAsFixedFormat xlTypePDF, JobPath("quote.pdf")
            Delivered = SavedCopy("quote.pdf")
        End If
    Next fields
    For Each fields In Records(reply, "offer")
        Delivered = " No file was saved."
        If AskWhere(fields(1)) Then Delivered = SavedCopy(fields(1))
    Next fields
    On Error GoTo 0
    For Each fields In Records(reply, "open")
        Workbooks.Add JobPath(fields(1))
    Next fields
    Exit Function
failed:
    cause = Err.Description
    Refuse FirstField(reply, "message") & vbLf & "But no file was saved. " & cause
End Function

Private Function SavedCopy(ByVal fileName As String) As String
    Dim answer As String, question As String
    answer = Awaited(AskToSave(fileName, False))
    question = FirstField(answer, "question")
    If question <> "" Then
        SavedCopy = " No file was saved."
        If MsgBox(question, vbYesNo + vbDefaultButton2, TAB_LABEL) <> vbYes Then Exit Function
        answer = Awaited(AskToSave(fileName, True))
    End If
    If FirstField(answer, "fault") <> "" Then Refuse FirstField(answer, "fault")
    If FirstField(answer, "notice") <> "" Then Tell FirstField(answer, "notice"), vbExclamation
    SavedCopy = " Saved " & FirstField(answer, "saved")
End Function

' When the sheets cannot be placed, the results open as a workbook of their own. It gives what to tell the user.
Public Function OpenedInstead() As String
    Dim answer As String
    On Error GoTo failed
    answer = Awaited(AskForStandIn())
    If FirstField(answer, "fault") <> "" Then Refuse FirstField(answer, "fault")
    If FirstField(answer, "open") = "" Then Exit Function
    Workbooks.Add JobPath(FirstField(answer, "open"))
    OpenedInstead = vbLf & vbLf & FirstField(answer, "message")
    Exit Function
failed:
    OpenedInstead = vbLf & vbLf & "Nor could they be opened apart (" & Err.Description & "). " & _
        "Save the workbook, and run this in a terminal: pricing-addin price FILE"
End Function
