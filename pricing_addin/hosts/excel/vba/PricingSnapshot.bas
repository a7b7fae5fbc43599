Option Explicit
Option Private Module
' The open workbook as text for Python. Nothing here changes it.

Private Const BLOCK_CELLS As Long = 200000

Public Function Outline(ByVal book As Workbook) As String
    Dim sheet As Object, defined As Name
    Outline = Record("workbook", Abs(book.ProtectStructure), Abs(book.Date1904)) & Limits(book)
    For Each sheet In book.Sheets
        Outline = Outline & Record("sheet", sheet.Name, Abs(IsLocked(sheet)))
    Next sheet
    For Each defined In book.Names
        ' Excel adds hidden names of its own, such as _xlfn.UNICODE, whenever it likes.
        If InStr(defined.Name, "!") = 0 And Left$(defined.Name, 3) <> "_xl" Then
            Outline = Outline & Record("name", defined.Name, SheetOf(book, defined))
        End If
    Next defined
End Function

' What would stop sheets from being placed. Not every Excel has both properties.
Private Function Limits(ByVal book As Object) As String
    Dim isOld As Boolean, isShared As Boolean
    On Error Resume Next
    isOld = book.Excel8CompatibilityMode
    isShared = book.MultiUserEditing
    If isOld Then Limits = Record("limit", "xls")
    If isShared Then Limits = Limits & Record("limit", "shared")
End Function

Private Function IsLocked(ByVal sheet As Object) As Boolean
    IsLocked = sheet.ProtectContents Or sheet.ProtectDrawingObjects
End Function

Private Function SheetOf(ByVal book As Workbook, ByVal defined As Name) As String
    Dim sheet As Worksheet
    On Error GoTo nowhere
    Set sheet = defined.RefersToRange.Worksheet
    SheetOf = IIf(sheet.Parent.Name = book.Name, "", "[" & sheet.Parent.Name & "]") & sheet.Name
    Exit Function
nowhere:
    If Err.Number = INTERRUPTED Then Err.Raise INTERRUPTED
End Function

Public Function CellsOf(ByVal book As Workbook, ByVal wanted As String) As String
    Dim fields As Variant
    For Each fields In Records(wanted, "sheet")
        If TypeName(book.Sheets(fields(1))) = "Worksheet" Then
            CellsOf = CellsOf & Record("grid", fields(1)) & SheetText(book.Sheets(fields(1)))
        End If
    Next fields
End Function

' In blocks, because stray formatting can stretch the used range over millions of empty cells.
Private Function SheetText(ByVal sheet As Worksheet) As String
    Dim used As Range, block As Range, first As Long, last As Long, across As Long, down As Long
    Set used = sheet.UsedRange
    last = used.Row + used.Rows.Count - 1
    across = used.Column + used.Columns.Count - 1
    If across = 1 Then across = 2 ' one cell alone would not come as an array
    first = 1
    Do While first <= last
        down = BLOCK_CELLS \ across
        If down > last - first + 1 Then down = last - first + 1
        Set block = sheet.Cells(first, 1).Resize(down, across)
        If Application.WorksheetFunction.CountA(block) > 0 Then SheetText = SheetText & BlockText(block.Value2, first)
        first = first + down
    Loop
End Function

Private Function BlockText(content As Variant, ByVal first As Long) As String
    Dim rowTexts() As String, fields() As String, i As Long, j As Long
    ReDim rowTexts(1 To UBound(content, 1))
    For i = 1 To UBound(content, 1)
        ReDim fields(1 To UBound(content, 2))
        For j = 1 To UBound(content, 2)
            If Not IsEmpty(content(i, j)) Then fields(j) = CellText(content(i, j))
        Next j
        rowTexts(i) = "row" & vbTab & (first + i - 2) & vbTab & Join(fields, vbTab)
    Next i
    BlockText = Join(rowTexts, vbLf) & vbLf
End Function

Public Function CellText(ByVal content As Variant) As String
    Select Case VarType(content)
        Case vbString
            CellText = "s" & Escaped(content)
        Case vbBoolean
            CellText = IIf(content, "b1", "b0")
        Case vbError
            CellText = "e" & ErrorNumber(content)
        Case Else
            CellText = "n" & NumberText(content)
    End Select
End Function

' VBA prints only 15 digits, with the locale's decimal mark. Three whole numbers carry every bit.
Private Function NumberText(ByVal amount As Double) As String
    Dim power As Long, scaled As Double
    If amount = Fix(amount) And Abs(amount) < 2000000000 Then
        NumberText = CStr(CLng(amount))
    Else
        power = Int(Log(Abs(amount)) / Log(2))
        scaled = amount / 2 ^ power * 2 ^ 26
        NumberText = CLng(Fix(scaled)) & " " & CLng((scaled - Fix(scaled)) * 2 ^ 30) & " " & power
    End If
End Function
