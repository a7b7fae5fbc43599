
' The rest is pricing-addin's. It takes the place of xlwings' own settings and command line, which read the active
' workbook's sheets, name and folder, and which go through cmd.exe.

Private Function XLPyCommand() As String
    XLPyCommand = PythonCommand() & SERVER_MODULE & " $(CLSID)" & RestartMark()
End Function

Private Sub XLPyLoadDLL()
    Static loaded As Boolean
    Dim location As String
    If loaded Then Exit Sub
    location = InstalledPath("DLL_FOLDER") & "\" & XLPyDLLName
    If LoadLibrary(location) = 0 Then Refuse location & " is missing or blocked. " & SEE_DOCTOR
    loaded = True
End Sub
