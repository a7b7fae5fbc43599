Option Explicit
Option Private Module
' A press of a button: start Python, wait for it, and carry out its reply.

Private Const PATIENCE As Double = 120 ' seconds without a sign of life; a first start can be slow

Private running As Boolean
Private lastLook As Date
Private cancelled As Boolean
Private picked As String ' the record of the file that the user chose, if any

Public Sub Press(ByVal buttonId As String)
    Dim message As String, code As Long, cause As String
    If IsBusy() Then
        If MsgBox("Pricing is still at work. Cancel that work?", vbYesNo, TAB_LABEL) = vbYes Then cancelled = True
        Exit Sub
    End If
    On Error GoTo failed
    running = True
    cancelled = False
    picked = ""
    AllowCancel True
    If ActiveWorkbook Is Nothing And NeedsWorkbook(buttonId) Then
        Refuse "No workbook is open for editing. Open one, press Enable Editing, or press New workbook."
    End If
    Select Case buttonId
        Case "repair_links"
            Tell RepairLinks(ActiveWorkbook), vbInformation
        Case "explain_error"
            message = RunJob(buttonId, Nothing, SelectedError())
        Case "doctor"
            ReleasePython ' starting it is one of the links to test
            message = RunJob(buttonId, Nothing, FindingsInExcel())
        Case "import_listing", "renew", "compare"
            picked = ChosenFile(buttonId)
            message = RunJob(buttonId, ActiveWorkbook, Outline(ActiveWorkbook))
        Case "self_test"
            SelfTest
        Case Else
            If NeedsWorkbook(buttonId) Then
                message = RunJob(buttonId, ActiveWorkbook, Outline(ActiveWorkbook))
            Else
                message = RunJob(buttonId, Nothing, "")
            End If
    End Select
    Finish message
    Exit Sub
failed:
    code = Err.Number
    cause = Err.Description
    AllowCancel False
    Finish IIf(code = INTERRUPTED, "Cancelled. Nothing was changed.", "")
    If code = REFUSED Then
        Tell cause, vbExclamation
    ElseIf code <> INTERRUPTED Then
        Tell "Excel reported error " & code & ": " & cause & vbLf & "Nothing was changed.", vbCritical
    End If
End Sub

' Its record. Renew alone goes on without a file.
Private Function ChosenFile(ByVal buttonId As String) As String
    Dim chosen As Variant, wanted As String
    wanted = "The cedant's listing"
    If buttonId = "renew" Then wanted = "The new listing, or Cancel to renew without one"
    If buttonId = "compare" Then wanted = "Last year's workbook"
    chosen = Application.GetOpenFilename(Title:=wanted)
    If VarType(chosen) <> vbString Then
        If buttonId = "renew" Then Exit Function
        Err.Raise INTERRUPTED
    End If
    If LCase$(Left$(chosen, 4)) = "http" Then Refuse "That file is on a server. Save a copy here, and choose that."
    ChosenFile = Record("picked", chosen)
End Function

' Protected View can refuse this, and an error inside Press's handler would end in VBA's own dialog.
Public Sub AllowCancel(ByVal allowed As Boolean)
    On Error Resume Next
    Application.EnableCancelKey = IIf(allowed, xlErrorHandler, xlDisabled)
End Sub

' Excel can end a macro without a word, so the flag alone could block the buttons for good.
Private Function IsBusy() As Boolean
    IsBusy = running And Abs(DateDiff("s", lastLook, Now)) < 10
End Function

' Excel puts EnableCancelKey back by itself when the macro ends.
Private Sub Finish(ByVal message As String)
    On Error Resume Next
    running = False
    CloseJob
    Application.StatusBar = False
    If message <> "" Then
        Application.StatusBar = Left$(message, 250)
        Application.OnTime Now + TimeSerial(0, 0, 20), "'" & ThisWorkbook.Name & "'!PricingClearStatus"
    End If
End Sub

Public Sub PricingClearStatus()
    If Not IsBusy() Then Application.StatusBar = False
End Sub

' It gives the message for the status bar.
Public Function RunJob(ByVal buttonId As String, ByVal book As Workbook, ByVal facts As String) As String
    Dim reply As String, message As String, fault As String, question As String
    reply = ReplyTo(buttonId, book, facts)
    question = FirstField(reply, "question")
    If question <> "" Then
        If MsgBox(question, vbYesNo + vbDefaultButton2, TAB_LABEL) <> vbYes Then Err.Raise INTERRUPTED
    End If
    If FirstField(reply, "source") <> "" Then fault = PlacingFault(book, reply)
    If fault <> "" Then Refuse fault & OpenedInstead()
    message = FirstField(reply, "message") & Delivered(book, reply)
    If FirstField(reply, "alert") = "" Then
        RunJob = message
    Else
        Application.StatusBar = False
        Tell message, vbInformation
    End If
End Function

' Python's reply to a press. From then on, the work cannot be cancelled.
Public Function ReplyTo(ByVal buttonId As String, ByVal book As Workbook, ByVal facts As String) As String
    Dim reply As String
    AllowCancel True
    Application.StatusBar = "Pricing: starting. Hold Esc to cancel."
    CloseJob
    OpenJob
    StartJob Record("press", buttonId, BUILD_STAMP) & facts & picked & "end"
    If Not book Is Nothing Then
        reply = Awaited("wanted")
        SendCells CellsOf(book, reply) & "end"
    End If
    reply = Awaited("reply")
    NoteAnswer
    If Not book Is Nothing Then
        ' Python decided which sheets are ours from the outline, and the user was free to work meanwhile.
        If Outline(book) <> facts Then
            Refuse "Sheets or names changed during the work, so nothing was written. Press the button again."
        End If
    End If
    AllowCancel False
    Application.StatusBar = "Pricing: placing the results."
    ReplyTo = reply
End Function

Public Function Awaited(ByVal fileName As String) As String
    Dim content As String, news As String, lastNews As String, heard As Date, death As String
    heard = Now
    Do
        death = JobDeath()
        content = JobFile("refusal")
        If content <> "" Then
            NoteAnswer
            Refuse FirstField(content, "message")
        End If
        content = JobFile(fileName)
        If content <> "" Then Exit Do
        If death <> "" Then Refuse "Python stopped. " & SEE_DOCTOR & vbLf & Right$(death, 600)
        news = JobFile("progress")
        If news <> "" And news <> lastNews Then
            lastNews = news
            heard = Now
            Application.StatusBar = "Pricing: " & FirstField(news, "stage") & ". Hold Esc to cancel."
        ElseIf DateDiff("s", heard, Now) > PATIENCE Then
            Refuse "Python does not answer. " & SEE_DOCTOR
        End If
        Pause
        lastLook = Now
        DoEvents
        If cancelled Then Err.Raise INTERRUPTED
    Loop
    Awaited = content
End Function
