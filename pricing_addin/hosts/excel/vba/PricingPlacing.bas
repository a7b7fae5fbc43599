Option Explicit
Option Private Module
' Carrying out Python's reply, whole or not at all. A sheet is refilled, never deleted and added again, so that
' whatever points at it keeps working.

Private results As Workbook ' also holds the spare copies of the old sheets
Private addedSheets As Collection
Private refills As Collection ' sheet, its spare copy, its look, how many charts it had
Private oldNames As Collection ' name, what it pointed at or ""

' It gives "" if the sheets are in place, else what went wrong and what became of the workbook.
Public Function PlacingFault(ByVal book As Workbook, ByVal reply As String) As String
    Dim before As Variant, shown As Object, code As Long, cause As String
    With Application
        before = Array(.ScreenUpdating, .Calculation, .EnableEvents, .DisplayAlerts, .CopyObjectsWithCells)
    End With
    Set shown = book.ActiveSheet
    Set results = Nothing
    Set addedSheets = New Collection
    Set refills = New Collection
    Set oldNames = New Collection
    On Error GoTo failed
    SetModes Array(False, xlCalculationManual, False, False, True)
    Set results = Workbooks.Open(JobPath(FirstField(reply, "source")))
    Place book, reply
    DropOldCharts
    DropSheets book, reply
    Tidy book, before
    Exit Function
failed:
    code = Err.Number
    cause = Err.Description
    If Undone(book, shown) Then
        cause = cause & vbLf & "Nothing was changed."
    Else
        cause = cause & vbLf & "The result sheets could not all be put back. Do not rely on them: press Price again."
    End If
    Tidy book, before
    PlacingFault = "The results could not be placed. Excel reported error " & code & ": " & cause
End Function

Private Sub SetModes(ByVal modes As Variant)
    On Error Resume Next
    Application.CopyObjectsWithCells = modes(4)
    Application.DisplayAlerts = modes(3)
    Application.Calculation = modes(1)
    Application.EnableEvents = modes(2)
    Application.ScreenUpdating = modes(0)
End Sub

Private Sub Tidy(ByVal book As Workbook, ByVal modes As Variant)
    On Error Resume Next
    Application.CutCopyMode = False
    If Not results Is Nothing Then
        DropLink book
        results.Close False
    End If
    Set results = Nothing
    SetModes modes
End Sub

' Nothing uses the link by now, but Excel can keep it listed.
Private Sub DropLink(ByVal book As Workbook)
    Dim links As Variant, link As Variant
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Sub
    For Each link In links
        If link = results.FullName Or link = results.Name Then book.BreakLink link, xlLinkTypeExcelLinks
    Next link
End Sub

Private Sub Place(ByVal book As Workbook, ByVal reply As String)
    Dim fields As Variant, sheet As Worksheet, first As Worksheet
    For Each fields In Records(reply, "sheet")
        If fields(2) = "new" Then
            Set sheet = book.Worksheets.Add(After:=book.Sheets(book.Sheets.Count))
            addedSheets.Add sheet
            sheet.Name = fields(1)
        End If
    Next fields
    ' Names come first, so that a copied formula finds them here and brings none from the file.
    For Each fields In Records(reply, "name")
        Define book, fields(1), fields(2)
    Next fields
    For Each fields In Records(reply, "sheet")
        Set sheet = book.Worksheets(fields(1))
        If first Is Nothing Then Set first = sheet
        If fields(2) <> "new" Then KeepSpare sheet
        Refill sheet, results.Worksheets(fields(1))
    Next fields
    For Each fields In Records(reply, "formula")
        Set sheet = book.Worksheets(fields(1))
        Enter sheet.Cells(CLng(fields(2)), CLng(fields(3))).Resize(CLng(fields(4)), CLng(fields(5))), fields(6)
    Next fields
    For Each fields In Records(reply, "sheet")
        book.Worksheets(fields(1)).Calculate
    Next fields
    book.Activate
    If first.Visible <> xlSheetVisible And Not book.ProtectStructure Then first.Visible = xlSheetVisible
    If first.Visible = xlSheetVisible Then first.Select
End Sub

Private Sub Define(ByVal book As Workbook, ByVal label As String, ByVal reference As String)
    Dim defined As Name
    Set defined = BookName(book, label)
    If defined Is Nothing Then
        oldNames.Add Array(label, "")
        book.Names.Add label, reference
    Else
        oldNames.Add Array(label, defined.RefersTo)
        defined.RefersTo = reference
    End If
End Sub

' Names(label) would give the active sheet's own name of that spelling, if it has one.
Private Function BookName(ByVal book As Workbook, ByVal label As String) As Name
    Dim defined As Name
    On Error Resume Next
    Set defined = book.Names(label)
    On Error GoTo 0
    If defined Is Nothing Then Exit Function
    If InStr(defined.Name, "!") = 0 Then
        Set BookName = defined
        Exit Function
    End If
    For Each defined In book.Names
        If LCase$(defined.Name) = LCase$(label) Then Set BookName = defined
    Next defined
End Function

' The old charts are not copied. They stay where they are until nothing more can fail.
Private Sub KeepSpare(ByVal sheet As Worksheet)
    Dim spare As Worksheet
    If sheet.FilterMode Then sheet.ShowAllData
    Set spare = results.Worksheets.Add(After:=results.Sheets(results.Sheets.Count))
    CopyCells sheet, spare, False
    refills.Add Array(sheet, spare, LookOf(sheet), sheet.ChartObjects.Count)
End Sub

Private Sub CopyCells(ByVal origin As Worksheet, ByVal destination As Worksheet, ByVal withCharts As Boolean)
    Application.CopyObjectsWithCells = withCharts
    destination.Cells.Clear
    origin.Cells.Copy destination.Cells
End Sub

' What is copied still points at the file of results. Without the file's name, it points at this workbook.
Private Sub Refill(ByVal sheet As Worksheet, ByVal origin As Worksheet)
    Dim tag As String, kept As Long, i As Long, j As Long, drawn As Object, cell As Range, calculated As Range
    tag = "[" & results.Name & "]"
    kept = sheet.ChartObjects.Count
    CopyCells origin, sheet, True
    If sheet.ChartObjects.Count <> kept + origin.ChartObjects.Count Then Refuse sheet.Name & ": a chart was not copied."
    For i = kept + 1 To sheet.ChartObjects.Count
        Set drawn = sheet.ChartObjects(i).Chart
        For j = 1 To drawn.SeriesCollection.Count
            drawn.SeriesCollection(j).Formula = Replace(drawn.SeriesCollection(j).Formula, tag, "")
        Next j
    Next i
    Set calculated = FormulaCells(sheet)
    If Not calculated Is Nothing Then
        For Each cell In calculated
            If InStr(cell.Formula, tag) > 0 Then Reenter cell, tag
        Next cell
    End If
    Dress sheet, LookOf(origin)
End Sub

Public Function FormulaCells(ByVal sheet As Worksheet) As Range
    On Error Resume Next
    Set FormulaCells = sheet.Cells.SpecialCells(xlCellTypeFormulas)
End Function

' Cells are late-bound here, because Excel 2019 and earlier would not compile Formula2.
Public Sub Enter(ByVal area As Object, ByVal formulaText As String)
    If CanSpill(area) Then
        area.Cells(1, 1).Formula2 = formulaText
    ElseIf area.Count > 1 Then
        area.FormulaArray = formulaText
    Else
        area.Formula = formulaText
    End If
End Sub

' FormulaArray takes 255 characters at most, counted in either notation.
Public Function IsLongArray(ByVal cell As Object) As Boolean
    If cell.HasArray Then IsLongArray = Len(cell.Formula) > 255 Or Len(cell.FormulaR1C1) > 255
End Function

Public Sub Reenter(ByVal cell As Object, ByVal unwanted As String)
    If IsLongArray(cell) Then
        cell.CurrentArray.Replace unwanted, "", xlPart
    ElseIf cell.HasArray Then
        cell.CurrentArray.FormulaArray = Replace(cell.FormulaArray, unwanted, "")
    ElseIf CanSpill(cell) Then
        cell.Formula2 = Replace(cell.Formula2, unwanted, "")
    Else
        cell.Formula = Replace(cell.Formula, unwanted, "")
    End If
End Sub

Public Function CanSpill(ByVal area As Object) As Boolean
    On Error Resume Next
    CanSpill = Len(area.Cells(1, 1).Formula2) >= 0
End Function

Private Sub DropOldCharts()
    Dim kept As Variant, i As Long
    On Error Resume Next
    For Each kept In refills
        For i = kept(3) To 1 Step -1
            kept(0).ChartObjects(i).Delete
        Next i
    Next kept
End Sub

' Result sheets that the treaty no longer needs.
Private Sub DropSheets(ByVal book As Workbook, ByVal reply As String)
    Dim fields As Variant
    On Error Resume Next
    For Each fields In Records(reply, "remove")
        book.Worksheets(fields(1)).Delete
    Next fields
End Sub

' Each step is tried whatever became of the others.
Private Function Undone(ByVal book As Workbook, ByVal shown As Object) As Boolean
    Dim kept As Variant, whole As Boolean
    whole = True
    For Each kept In refills
        whole = SheetRestored(kept(0), kept(1), kept(2), kept(3)) And whole
    Next kept
    For Each kept In oldNames
        whole = NameRestored(book, kept(0), kept(1)) And whole
    Next kept
    On Error Resume Next
    For Each kept In addedSheets
        Err.Clear
        kept.Delete
        whole = whole And Err.Number = 0
    Next kept
    book.Activate
    shown.Select
    Undone = whole
End Function

Private Function SheetRestored(ByVal sheet As Worksheet, ByVal spare As Worksheet, ByVal look As Variant, _
        ByVal kept As Long) As Boolean
    Dim i As Long
    On Error GoTo failed
    CopyCells spare, sheet, False
    For i = sheet.ChartObjects.Count To kept + 1 Step -1
        sheet.ChartObjects(i).Delete
    Next i
    Dress sheet, look
    SheetRestored = True
    Exit Function
failed:
    SheetRestored = False
End Function

Private Function NameRestored(ByVal book As Workbook, ByVal label As String, ByVal reference As String) As Boolean
    Dim defined As Name
    On Error GoTo failed
    Set defined = BookName(book, label)
    If reference <> "" Then
        defined.RefersTo = reference
    ElseIf Not defined Is Nothing Then
        defined.Delete
    End If
    NameRestored = True
    Exit Function
failed:
    NameRestored = False
End Function
