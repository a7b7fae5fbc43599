Option Explicit
Option Private Module
' Files and processes. A cell can call an add-in's hidden procedures too, so no public one here takes a path
' or a command: those come from the installer's settings, and from the folder of the job in hand.

#If Mac Then
    Private Declare PtrSafe Function usleep Lib "/usr/lib/libc.dylib" (ByVal microseconds As Long) As Long
#Else
    Private Declare PtrSafe Sub Sleep Lib "kernel32" (ByVal milliseconds As Long)
#End If

Private settings As String
Private folder As String
Private child As Object
Private childAnswered As Boolean
Private jobCount As Long
Private questions As Long
Private destination As String

Public Function OnMac() As Boolean
    #If Mac Then
        OnMac = True
    #Else
        OnMac = False
    #End If
End Function

Public Sub ForgetSettings()
    settings = ""
End Sub

' Environ and the file statements know only the letters of the computer's code page. A folder with any other letter
' goes by its short name, as in C:\Users\UKASZ~1.
Private Function UserFolder(ByVal variable As String) As String
    Dim spelled As String
    UserFolder = Environ(variable)
    If OnMac() Then Exit Function
    On Error Resume Next
    spelled = CreateObject("WScript.Shell").ExpandEnvironmentStrings("%" & variable & "%")
    If spelled = "" Or spelled = UserFolder Then Exit Function
    UserFolder = CreateObject("Scripting.FileSystemObject").GetFolder(spelled).ShortPath
End Function

' The file that the installer wrote, with lines such as "INTERPRETER_WIN","C:\Python\pythonw.exe".
Public Function InstalledPath(ByVal entry As String) As String
    Dim parts As Variant, i As Long
    If settings = "" Then settings = ReadFile(UserFolder("USERPROFILE") & "\." & PRODUCT & "\" & PRODUCT & ".conf")
    parts = Split(settings, """")
    For i = 1 To UBound(parts) - 2 Step 4
        If parts(i) = entry Then InstalledPath = parts(i + 2)
    Next i
    ' Windows would seek any other kind of path in the current folder, which is often the workbook's.
    If Not (Mid$(InstalledPath, 2, 2) = ":\" Or Left$(InstalledPath, 2) = "\\") Then
        ForgetSettings
        Refuse "The add-in does not know where Python is. " & REINSTALL
    End If
End Function

Public Function PythonCommand() As String
    PythonCommand = """" & InstalledPath("INTERPRETER_WIN") & """ " & PYTHON_OPTIONS & " -m "
End Function

Public Sub OpenJob()
    Dim label As String
    jobCount = jobCount + 1
    label = JOB_PREFIX & Format$(Now, "yyyymmddhhnnss") & "-" & CLng(Timer * 100) & "-" & jobCount
    ' On a Mac, HOME is Excel's sandbox, which it may use without asking.
    label = UserFolder(IIf(OnMac(), "HOME", "TEMP")) & Application.PathSeparator & label
    MkDir label
    folder = label
    questions = 0
End Sub

Public Function JobPath(ByVal fileName As String) As String
    If folder = "" Or fileName Like "*[\/:]*" Then Refuse "There is no such file of results. " & REINSTALL
    JobPath = folder & Application.PathSeparator & fileName
End Function

Public Sub StartJob(ByVal request As String)
    Dim cause As String, commandLine As String
    WriteFile JobPath("request"), request
    If HandedOver() Then Exit Sub
    ReleasePython
    If Not OnMac() Then commandLine = PythonCommand() & JOB_MODULE & " """ & folder & """"
    On Error GoTo failed
    #If Mac Then
        cause = AppleScriptTask(PRODUCT & ".applescript", "startJob", folder)
    #Else
        Set child = CreateObject("WScript.Shell").Exec(commandLine)
    #End If
    Exit Sub
failed:
    cause = Err.Description
    Refuse "Python could not be started (" & cause & "). " & SEE_DOCTOR
End Sub

' A Python that answered the last press takes this one too, and need not fit again. Any other is left to end.
Private Function HandedOver() As Boolean
    Dim trusted As Boolean
    trusted = childAnswered And Not child Is Nothing
    childAnswered = False
    If Not trusted Then Exit Function
    On Error GoTo gone
    If child.Status <> 0 Then Exit Function
    child.StdIn.WriteLine Mid$(folder, InStrRev(folder, Application.PathSeparator) + 1)
    HandedOver = True
gone:
End Function

Public Sub NoteAnswer()
    childAnswered = True
End Sub

' Python ends when its standard input does, as it also does when Excel closes.
Public Sub ReleasePython()
    On Error Resume Next
    If Not child Is Nothing Then child.StdIn.Close
    Set child = Nothing
End Sub

Public Sub SendCells(ByVal content As String)
    WriteFile JobPath("cells"), content
End Sub

Public Function JobFile(ByVal fileName As String) As String
    JobFile = ReadFile(JobPath(fileName))
End Function

' Python's last words if it has ended, else "".
Public Function JobDeath() As String
    If OnMac() Then
        JobDeath = JobFile("log")
    ElseIf child.Status <> 0 Then
        JobDeath = child.StdErr.ReadAll & " "
    End If
End Function

' Python takes the loss of its request as the sign to stop, and removes the folder.
Public Sub CloseJob()
    If folder = "" Then Exit Sub
    On Error Resume Next
    Kill JobPath("request")
    Kill JobPath("cells")
    RmDir folder
    folder = ""
    destination = ""
    If Not childAnswered Then ReleasePython
End Sub

' Whether the user wants the file anywhere. Python writes it there, because VBA's file statements fail on a web
' address and on letters outside the code page, and leave half a file on a full disk.
Public Function AskWhere(ByVal suggestion As String) As Boolean
    Dim chosen As Variant, ending As String
    ending = Mid$(suggestion, InStrRev(suggestion, "."))
    If OnMac() Then
        chosen = Application.GetSaveAsFilename(suggestion)
    Else
        chosen = Application.GetSaveAsFilename(suggestion, UCase$(Mid$(ending, 2)) & " (*" & ending & "),*" & ending)
    End If
    If VarType(chosen) <> vbString Then Exit Function
    If LCase$(Right$(chosen, Len(ending))) <> LCase$(ending) Then chosen = chosen & ending
    destination = chosen
    AskWhere = True
End Function

' A question to Python after its reply. Each gives the name of the file that will hold the answer.
Public Function AskToSave(ByVal fileName As String, ByVal replacing As Boolean) As String
    AskToSave = Asked(Record("save", fileName, destination, Abs(replacing)))
End Function

Public Function AskForStandIn() As String
    AskForStandIn = Asked(Record("stand-in", ""))
End Function

Private Function Asked(ByVal question As String) As String
    questions = questions + 1
    WriteFile JobPath("question" & questions), question & "end"
    Asked = "answer" & questions
End Function

Public Sub Pause()
    #If Mac Then
        usleep 50000
    #Else
        Sleep 50
    #End If
End Sub

' "" for a file that is absent, or that Python is replacing at this moment.
Private Function ReadFile(ByVal location As String) As String
    Dim handle As Integer, content As String, code As Long
    On Error GoTo failed
    handle = FreeFile
    Open location For Input Access Read Shared As #handle
    Do While Not EOF(handle)
        Line Input #handle, content
        ReadFile = ReadFile & content & vbLf
    Loop
    Close #handle
    Exit Function
failed:
    code = Err.Number
    ReadFile = ""
    Close #handle
    If code = INTERRUPTED Then Err.Raise INTERRUPTED
End Function

Private Sub WriteFile(ByVal location As String, ByVal content As String)
    Dim handle As Integer, code As Long, cause As String
    On Error GoTo failed
    handle = FreeFile
    Open location For Output As #handle
    Print #handle, content
    Close #handle
    Exit Sub
failed:
    code = Err.Number
    cause = Err.Description
    Close #handle
    Err.Raise code, , cause
End Sub
