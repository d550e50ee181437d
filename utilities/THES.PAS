{ THES: browse and maintain a thesaurus or an authority list.

  A record holds a term (tag 1), scope notes (2) and relations: 3 USE, 4 UF,
  5 broader, 6 narrower, 7 related. The FST is "1 0 v1". A relation is always
  kept in both of its records.

  DEA runs this program to pick terms. It then opens the list, and leaves its
  own database's name in field 9999 of a scratch record; the answer is a scratch
  record of that database with one term a field. }

program Thes(option: string) [menu];

var home: string;      { the catalogue that the query is for, if any }
    list: string;      { the thesaurus }
    marked: string;    { terms for DEA, each followed by a line feed }
    query: string;
    notice: string;    { shown above the next prompt }
    following: string; { the key that follows a page of the dictionary }
    picking, finished: real;
    shown: real;       { MFN of the term on screen; 0 for the dictionary }
    count, current: real;

    { The lines on display. `owner` is the MFN of the record that holds the text. }
    texts: array[1..250] of string;
    tags: array[1..250] of real;
    depths: array[1..250] of real;
    owners: array[1..250] of real;

{ ---- Screen and keyboard ---- }

procedure Put(row, column: real; text: string);
begin
  cursor(row, column);
  write(substr(text, 1, 80 - column))
end;

procedure Prompt(text: string);
begin
  clearbox(21, 1, 4, 80, 0);
  Put(21, 2, notice);
  notice := '';
  Put(22, 2, text | ' ')
end;

function Upper(text: string): string;
var copy: string;
begin
  copy := text;
  uc(copy);
  Upper := copy
end;

{ A capital letter, or the name of a key. }
function Command: string;
var key: string;
begin
  case kbdkey(key) of
    0: uc(key);
    1: key := 'X';   28: key := 'S';  71: key := 'F';  72: key := 'B';
    80: key := ' ';  81: key := 'P';  73: key := 'PgUp'
  end;
  Command := key
end;

function Agreed(question: string): real;
begin
  Prompt(substr(question, 1, 72) | ' Y/N');
  if Command = 'Y' then Agreed := 1 else Agreed := 0
end;

{ Lets the user type a text, without blanks around it. 0 after Esc. }
function Typed(question, text: string): real;
begin
  Prompt(question);
  text := '';
  Typed := 1;
  if edit(text, 1000, 23, 2, 77, 1, ' ') = 4 then begin
    Typed := 0;
    text := ''
  end;
  while substr(text, 1, 1) = ' ' do text := substr(text, 2, size(text));
  while substr(text, size(text), 1) = ' ' do text := substr(text, 1, size(text) - 1)
end;

function Code(tag: real): string;
begin
  Code := substr('   SN USEUF BT NT RT ', 3 * tag - 2, 3)
end;

function Inverse(tag: real): real;
begin
  Inverse := val(substr('0043657', tag, 1))
end;

{ ---- Records ---- }

function TermOf(mfn: real): string;
begin
  if mfn > 0 then
    if record(mfn) = 0 then TermOf := field(fieldn(1, 1))
end;

{ The MFN of a term, or 0. Keys are cut short, so the records have the last word. }
function Lookup(term: string): real;
var key: string;
    found: real;
begin
  found := 0;
  key := term;
  if key <> '' then
    if find(key) = 0 then
      while (found = 0) and (nxtpost >= 0) do
        if Upper(TermOf(posting('MFN'))) = Upper(term) then found := getmfn;
  Lookup := found
end;

{ The place of a text under a tag in the current record, or 0. }
function PlaceOf(tag: real; text: string): real;
var i: real;
begin
  PlaceOf := 0;
  for i := 1 to nocc(tag) do
    if Upper(field(fieldn(tag, i))) = Upper(text) then PlaceOf := fieldn(tag, i)
end;

procedure Index(mfn: real);
begin
  clear;
  if recupdif(mfn) <> 0 then notice := 'The index could not be brought up to date.';
  clear
end;

function Locked(mfn: real): real;
begin
  Locked := 1;
  if mfn > 0 then
    if rlock(mfn) <> 0 then begin
      Locked := 0;
      notice := 'Someone else is editing a record that this needs. Try again in a while.'
    end
end;

procedure Release(mfn: real);
begin
  if mfn > 0 then runlock(mfn)
end;

{ Makes a record have a text under a tag, or with `wanted` 0 lack it. }
procedure Ensure(mfn, tag: real; text: string; wanted: real);
var place, status: real;
begin
  if mfn > 0 then
    if record(mfn) = 0 then begin
      place := PlaceOf(tag, text);
      status := -1;
      if (wanted = 0) and (place > 0) then status := flddel(place);
      if (wanted = 1) and (place = 0) then begin
        repeat place := place + 1 until (place > nfields) or (fldtag(place) > tag);
        status := fldadd(tag, place, text)
      end;
      if status > 0 then notice := 'The record has no room for more.';
      if status = 0 then begin
        update;
        Index(mfn)
      end
    end
end;

{ Adds or removes a note, or a relation and its inverse. 0 if a record is in use. }
function Related(mfn, tag: real; text: string; wanted: real): real;
var term: string;
    other: real;
begin
  Related := 0;
  term := TermOf(mfn);
  other := 0;
  if tag > 2 then other := Lookup(text);
  if Locked(mfn) * Locked(other) = 1 then begin
    Ensure(mfn, tag, text, wanted);
    Ensure(other, Inverse(tag), term, wanted);
    Related := 1
  end;
  Release(mfn);
  Release(other)
end;

function Created(term: string): real;
var mfn: real;
begin
  mfn := newrec;
  if fldadd(1, 1, term) = 0 then update;
  Index(mfn);
  Created := mfn
end;

{ 1 if `goal` is the term itself, or one of the terms above it. }
function Reaches(mfn, goal: real): real;
var waiting: string;
    done, i: real;
begin
  waiting := encint(mfn, 9) | ';';
  done := 0;
  while done < size(waiting) do begin
    mfn := val(substr(waiting, done + 1, 9));
    done := done + 10;
    if TermOf(mfn) <> '' then
      for i := 1 to nocc(5) do
        if record(mfn) = 0 then
          if Lookup(field(fieldn(5, i))) > 0 then
            if position(waiting, encint(getmfn, 9) | ';', 1) = 0 then
              waiting := waiting | encint(getmfn, 9) | ';'
  end;
  if position(waiting, encint(goal, 9) | ';', 1) > 0 then Reaches := 1 else Reaches := 0
end;

{ ---- The lines on display ---- }

procedure AddLine(text: string; tag, depth, owner: real);
begin
  if count = 250 then notice := 'Only 250 lines are shown. Select a narrower term to see more.'
  else begin
    count := count + 1;
    texts[count] := text;
    tags[count] := tag;
    depths[count] := depth;
    owners[count] := owner
  end
end;

{ Broader and narrower terms are followed on, up to nine levels. `trail` holds
  the MFNs on the way here, so that a loop in the data ends. }
procedure AddLines(mfn, tag, depth: real; trail: string);
var i, other: real;
begin
  if record(mfn) = 0 then
    for i := 1 to nocc(tag) do
      if record(mfn) = 0 then begin
        AddLine(field(fieldn(tag, i)), tag, depth, mfn);
        if ((tag = 5) or (tag = 6)) and (depth < 9) and (count < 250) then begin
          other := Lookup(texts[count]);
          if (other > 0) and (position(trail, encint(other, 9) | ';', 1) = 0) then
            AddLines(other, tag, depth + 1, trail | encint(other, 9) | ';')
        end
      end
end;

procedure ShowTerm(mfn: real);
var tag: real;
begin
  shown := mfn;
  count := 0;
  current := 1;
  AddLine(TermOf(mfn), 1, 0, mfn);
  for tag := 2 to 7 do AddLines(mfn, tag, 1, encint(mfn, 9) | ';')
end;

{ One screen of the dictionary, from a key on. }
procedure ShowFrom(start: string);
var term: string;
    status: real;
begin
  shown := 0;
  count := 0;
  current := 1;
  following := start;
  status := find(following);
  while (following <> '') and (count < 18) do begin
    while nxtpost >= 0 do begin
      term := TermOf(posting('MFN'));
      if term <> '' then AddLine(term, 1, 0, getmfn)
    end;
    following := nxtterm
  end
end;

procedure Draw;
var first, i: real;
    line: string;
begin
  clear;
  if shown = 0 then Put(1, 2, list | ': terms in alphabetical order')
  else Put(1, 2, list | ': a term and its relations');
  chattr(2, 1, 2, 60);
  first := 1 + 18 * val(encint((current - 1) / 18, 1));
  for i := first to first + 17 do
    if i <= count then begin
      line := Code(tags[i]) | ' ' | substr('. . . . . . . . ', 1, 2 * depths[i] - 2) | texts[i];
      if position(chr(10) | marked, chr(10) | texts[i] | chr(10), 1) > 0 then
        line := '* ' | line
      else line := '  ' | line;
      Put(3 + i - first, 2, line)
    end;
  if count > first + 17 then Put(1, 66, 'P shows more');
  Prompt('Space next  B back  F first  P page  S select  T other term  X exit');
  Put(23, 2, 'A add relation  C create term  D delete  Q add to query  ? show query');
  if picking = 1 then Put(24, 2, 'M mark or unmark the term  W write the marked terms into a field');
  if count > 0 then chattr(1, 3 + current - first, 2, 78)
end;

{ ---- Commands ---- }

procedure AskTerm;
var term: string;
begin
  if Typed('Select term: type it or its beginning, or press Enter for all', term) = 1 then
    if Lookup(term) > 0 then ShowTerm(Lookup(term))
    else begin
      ShowFrom(term);
      if count = 0 then ShowFrom('');
      if term <> '' then notice := 'There is no term "' | term | '". C creates one.';
      if count = 0 then notice := list | ' has no terms in its index. C creates one.'
    end
end;

{ The MFN of the term under the bar; 0, with a notice, if there is none. }
function Pointed: real;
var mfn: real;
begin
  mfn := 0;
  if count > 0 then
    if tags[current] <= 2 then mfn := owners[current]
    else begin
      mfn := Lookup(texts[current]);
      if mfn = 0 then notice := '"' | texts[current] | '" has no record of its own.'
    end;
  Pointed := mfn
end;

{ The form to use for the line under the bar: a non-preferred term gives way. }
function Preferred: string;
var term: string;
begin
  if count > 0 then begin
    term := texts[current];
    if (tags[current] = 2) or (tags[current] = 4) then term := TermOf(owners[current]);
    if Lookup(term) > 0 then
      if nocc(3) > 0 then term := field(fieldn(3, 1));
    if term <> texts[current] then notice := 'The term to use is "' | term | '".'
  end;
  Preferred := term
end;

procedure Mark;
var term: string;
    at: real;
begin
  term := Preferred;
  at := position(chr(10) | marked, chr(10) | term | chr(10), 1);
  if term <> '' then
    if at = 0 then marked := marked | term | chr(10)
    else marked := substr(marked, 1, at - 1) | substr(marked, at + size(term) + 1, size(marked));
  current := current + 1
end;

procedure AddToQuery;
var term: string;
begin
  term := '"' | Preferred | '"';
  if (home = '') or (home = list) then notice := 'To search with the terms, open the catalogue before starting THES.'
  else if count > 0 then begin
    if size(query) + size(term) > 240 then notice := 'The query is full.'
    else begin
      if query = '' then query := term
      else if position(query, term, 1) = 0 then query := query | ' + ' | term;
      notice := 'Query: ' | query
    end;
    current := current + 1
  end
end;

procedure ShowQuery;
var key: string;
    row: real;
begin
  clear;
  if query = '' then Put(1, 2, 'The query is empty. Q adds the term under the bar.')
  else Put(1, 2, 'When you leave, ' | home | ' is searched for:');
  for row := 0 to 3 do Put(3 + row, 2, substr(query, 78 * row + 1, 78));
  Prompt('Press any key to return');
  key := Command
end;

procedure CreateTerm;
var term: string;
begin
  if Typed('New term:', term) * size(term) > 0 then
    if Lookup(term) = 0 then ShowTerm(Created(term))
    else begin
      ShowTerm(Lookup(term));
      notice := 'That term exists already.'
    end
end;

{ PB, SB and RB are the codes that some older lists use for BT, NT and RT. }
function AskedCode: real;
var reply: string;
begin
  AskedCode := 0;
  if Typed('Relation: SN note, USE, UF used for, BT broader, NT narrower, RT related', reply) = 1 then begin
    notice := 'There is no relation "' | reply | '".';
    case Upper(reply) of
      'SN': AskedCode := 2;  'USE': AskedCode := 3;  'UF': AskedCode := 4;
      'BT': AskedCode := 5;  'NT': AskedCode := 6;   'RT': AskedCode := 7;
      'PB': AskedCode := 5;  'SB': AskedCode := 6;   'RB': AskedCode := 7
    end
  end
end;

procedure Relate(mfn, tag: real; text: string);
var other, loop: real;
begin
  other := -1;
  if tag > 2 then other := Lookup(text);
  if other = 0 then
    if Agreed('Create the new term "' | text | '"?') = 1 then other := Created(text);
  loop := 0;
  if other > 0 then begin
    text := TermOf(other);
    if tag = 5 then loop := Reaches(other, mfn);
    if tag = 6 then loop := Reaches(mfn, other)
  end;
  if other = mfn then notice := 'A term cannot be related to itself.'
  else if loop = 1 then notice := 'That would put a term above itself.'
  else if other <> 0 then loop := Related(mfn, tag, text, 1)
end;

{ A relation goes to the term at the top, or in the dictionary to the one under the bar. }
procedure AddRelated;
var text: string;
    mfn, tag: real;
begin
  mfn := shown;
  if mfn = 0 then mfn := Pointed;
  tag := 0;
  if mfn > 0 then tag := AskedCode;
  if tag > 0 then begin
    notice := '';
    if Typed(TermOf(mfn) | '  ' | Code(tag) | ':', text) * size(text) > 0 then Relate(mfn, tag, text);
    ShowTerm(mfn)
  end
end;

{ The other terms forget this one first; its own record keeps its fields. }
procedure DeleteTerm(mfn: real);
var term: string;
    free, step, other, tag, i: real;
begin
  term := TermOf(mfn);
  free := Locked(mfn);
  { Step 1 only tries the locks, so that nothing is left half done. }
  for step := 1 to 2 do
    if free * (record(mfn) + 1) = 1 then
      for i := 1 to nfields do
        if record(mfn) = 0 then begin
          tag := fldtag(i);
          if (tag >= 3) and (tag <= 7) then begin
            other := Lookup(field(i));
            if other = mfn then other := 0;
            free := free * Locked(other);
            if free * step = 2 then Ensure(other, Inverse(tag), term, 0);
            Release(other)
          end
        end;
  if free * (record(mfn) + 1) = 1 then begin
    delete;
    Index(mfn);
    ShowFrom(term);
    if count = 0 then ShowFrom('');
    notice := '"' | term | '" is deleted.'
  end;
  Release(mfn)
end;

procedure DeleteLine;
var question: string;
begin
  if tags[current] = 1 then begin
    if Agreed('Delete the term "' | texts[current] | '" and its relations?') = 1 then
      DeleteTerm(owners[current])
  end
  else begin
    question := 'Remove "' | TermOf(owners[current]) | ' ' | Code(tags[current]) | ' ' | texts[current] | '"?';
    if Agreed(question) = 1 then
      if Related(owners[current], tags[current], texts[current], 0) = 1 then ShowTerm(shown)
  end
end;

procedure NextPage;
begin
  if shown > 0 then current := 19 + 18 * val(encint((current - 1) / 18, 1))
  else if following <> '' then ShowFrom(following | '')
  else notice := 'That is the end of the list.'
end;

procedure Browse;
begin
  repeat
    if current > count then current := count;
    if current < 1 then current := 1;
    Draw;
    case Command of
      ' ': if (current = count) and (shown = 0) then NextPage else current := current + 1;
      'B': current := current - 1;
      'F': current := 1;
      'P': NextPage;
      'PgUp': current := current - 18;
      'S': if Pointed > 0 then ShowTerm(Pointed);
      'T': AskTerm;
      'A': AddRelated;
      'C': CreateTerm;
      'D': if count > 0 then DeleteLine;
      'Q': AddToQuery;
      '?': ShowQuery;
      'M': if picking = 1 then Mark;
      'W': if picking = 1 then begin
             if marked = '' then Mark;
             finished := 1
           end;
      'X': begin
             marked := '';
             finished := 1
           end
    end
  until finished = 1
end;

{ ---- Start and end ---- }

procedure OpenList;
begin
  home := dbn;
  picking := 0;
  if home <> '' then
    if (getmfn = 0) and (nocc(9999) = 1) then picking := 1;
  if picking = 1 then home := field(fieldn(9999, 1))
  else if Typed('Name of the thesaurus or authority list (Enter for THES):', list) = 0 then close
  else if list = '' then open('THES')
  else open(list);
  list := dbn
end;

procedure RunQuery;
var switches: string;
begin
  switches := sysvars('10');
  if search(query) < 0 then notice := 'The query could not be run: ' | query
  else notice := 'Set ' | encint(maxset, 1) | ': ' | encint(setpos(0, 0), 1) | ' record(s) for ' | query;
  switches := sysvars(switches);
  clear;
  Prompt('Press any key');
  switches := Command
end;

procedure HandOver;
var stop: real;
begin
  dummyrec;
  while marked <> '' do begin
    stop := position(marked, chr(10), 1);
    if fldadd(1, nfields + 1, substr(marked, 1, stop - 1)) <> 0 then stop := size(marked);
    marked := substr(marked, stop + 1, size(marked))
  end
end;

begin
  count := 0;
  current := 1;
  shown := 0;
  finished := 0;
  clear;
  OpenList;
  if list <> '' then begin
    clear;
    AskTerm;
    Browse
  end;
  if home <> '' then open(home);
  if query <> '' then RunQuery;
  if picking = 1 then HandOver;
  clear;
  { Unless a menu called, 3.08 has junk in OPTION, and assigning to it can crash. }
  if (picking = 0) and (size(option) = 1) then option := ' '
end.
