Option Explicit
Option Private Module
' Explain error, Repair links, Doctor, and the help of the function wizard.

Private helpFault As String
Private byHand As String ' the cells that Repair links could not enter again

Public Function SelectedError() As String
    Dim cell As Object, source As Object, code As Long, reason As String
    If TypeName(ActiveSheet) <> "Worksheet" Then Refuse "Select a cell that shows an error, then press the button again."
    Set cell = ActiveCell
    code = ErrorNumber(cell.Value2)
    If code <> 0 Then
        Set source = cell
        If cell.HasArray Then Set source = cell.CurrentArray
        If CanSpill(cell) Then
            If cell.HasSpill Then Set source = cell.SpillParent
        End If
        reason = ReasonFor(source, code)
    End If
    SelectedError = Record("cell", cell.Worksheet.Name & "!" & cell.Address(False, False), ErrorNumber(cell.Value2), reason)
End Function

Public Function RepairLinks(ByVal book As Workbook) As String
    Dim links As Variant, link As Variant, sheet As Worksheet, moved As Long, entered As Long, locked As String
    For Each sheet In book.Worksheets
        If sheet.ProtectContents Then locked = locked & ", " & sheet.Name
    Next sheet
    byHand = ""
    links = book.LinkSources(xlExcelLinks)
    If IsArray(links) Then
        For Each link In links
            If IsOtherCopy(link) Then
                If locked <> "" Then Refuse "Excel cannot change links while a sheet is protected. Unprotect" & Mid$(locked, 2) & "."
                book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
                moved = moved + 1
            End If
        Next link
    End If
    For Each sheet In book.Worksheets
        If Not sheet.ProtectContents Then entered = entered + EnteredAgain(sheet)
    Next sheet
    If moved + entered = 0 And byHand = "" Then
        RepairLinks = "No pricing formula needed repair."
    Else
        RepairLinks = "Links moved to this computer's add-in: " & moved & ". Formulas entered again: " & entered & "."
    End If
    If byHand <> "" Then
        RepairLinks = RepairLinks & " Excel lets no macro enter these again:" & Mid$(byHand, 2) & ". Select each, " & _
            "press F2, then Ctrl+Shift+Enter for an array formula, or else Enter."
    End If
    If locked <> "" Then RepairLinks = RepairLinks & " These sheets are protected, and were left out:" & Mid$(locked, 2) & "."
End Function

Private Function IsOtherCopy(ByVal link As String) As Boolean
    Dim fileName As String
    fileName = Mid$(link, InStrRev(Replace(link, "/", "\"), "\") + 1)
    IsOtherCopy = LCase$(fileName) = PRODUCT & ".xlam" And fileName <> link And LCase$(link) <> LCase$(ThisWorkbook.FullName)
End Function

' A file from Calc holds bare names, which Excel may not tie to the add-in until they are entered again.
Private Function EnteredAgain(ByVal sheet As Worksheet) As Long
    Dim calculated As Range, cell As Range
    On Error Resume Next
    Set calculated = sheet.Cells.SpecialCells(xlCellTypeFormulas, xlErrors)
    On Error GoTo 0
    If calculated Is Nothing Then Exit Function
    For Each cell In calculated
        If ErrorNumber(cell.Value2) = xlErrName Then
            If CallsOurs(UCase$(cell.Formula)) Then
                If Reentered(cell) Then EnteredAgain = EnteredAgain + 1
            End If
        End If
    Next cell
End Function

' One formula that Excel refuses must not stop the others.
Private Function Reentered(ByVal cell As Object) As Boolean
    Dim area As Object, place As String
    On Error GoTo failed
    If Not IsLongArray(cell) Then
        Reenter cell, ""
        Reentered = True
        Exit Function
    End If
failed:
    Set area = cell
    If cell.HasArray Then Set area = cell.CurrentArray
    place = ", " & cell.Worksheet.Name & "!" & area.Address(False, False)
    If InStr(byHand & ",", place & ",") = 0 Then byHand = byHand & place
End Function

Private Function CallsOurs(ByVal formulaText As String) As Boolean
    Dim label As Variant
    For Each label In Split(FormulaNames(), " ")
        If formulaText Like "*[!A-Z0-9_.]" & label & "(*" Then CallsOurs = True
    Next label
End Function

' The links that only Excel can test. Python adds the rest.
Public Function FindingsInExcel() As String
    FindingsInExcel = Record("excel", Application.Version, ThisWorkbook.FullName)
    If OnMac() Then Exit Function
    RegisterHelp
    FindingsInExcel = FindingsInExcel & Record("server", RestartServer()) & Record("wizard", helpFault)
End Function

' MacroOptions can refuse a hidden workbook, which an add-in is. Then it is shown for a moment.
Public Sub RegisterHelp()
    Dim updating As Boolean
    If OnMac() Then Exit Sub
    On Error Resume Next
    DescribeAll
    If helpFault <> "" Then
        updating = Application.ScreenUpdating
        Application.ScreenUpdating = False
        ThisWorkbook.IsAddin = False
        ThisWorkbook.Windows(1).Visible = True
        DescribeAll
        ThisWorkbook.IsAddin = True
        Application.ScreenUpdating = updating
    End If
    ThisWorkbook.Saved = True
End Sub

Private Sub DescribeAll()
    helpFault = ""
    DescribeFormulas
End Sub

Public Sub Describe(ByVal formulaName As String, ByVal summary As String, ByVal helps As Variant)
    Dim i As Long
    On Error GoTo failed
    For i = 0 To UBound(helps)
        helps(i) = Unescaped(helps(i))
    Next i
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & formulaName, Description:=Unescaped(summary), _
        Category:=TAB_LABEL, ArgumentDescriptions:=helps
    Exit Sub
failed:
    helpFault = formulaName & ": " & Err.Description
End Sub
