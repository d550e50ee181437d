{ QUICK: search, look through the records that were found, and edit them,
  without going from one menu to another. }

program Quick(option: string) [menu];

var expression, notice, key: string;
    found, hits: real;   { the number of the set, and of its records }
    hit: real;           { the one on screen }
    skipped: real;       { its lines above the screen }

procedure Put(row, column: real; text: string);
begin
  cursor(row, column);
  write(substr(text, 1, 80 - column))
end;

procedure Prompt(text: string);
begin
  clearmsg;
  Put(23, 2, notice);
  notice := '';
  Put(22, 2, text | ' ')
end;

procedure RunSearch;
var switches: string;
begin
  switches := sysvars('10');
  found := search(expression);
  switches := sysvars(switches);
  if found < 0 then notice := 'That search has a mistake: ' | expression
  else begin
    hits := setpos(found, 0);
    if hits = 0 then notice := 'No record was found for ' | expression
  end
end;

{ Asks until a search finds something. `hits` is 0 if the user gives up. }
procedure AskSearch;
var ending: real;
begin
  hits := 0;
  hit := 1;
  skipped := 0;
  expression := '';
  repeat
    clear;
    Put(1, 2, 'QUICK SEARCH in ' | dbn);
    Put(3, 2, 'Type a search: * is and, + is or, ^ is and not, and $ ends a word''s beginning.');
    Prompt('Enter searches  F1 picks terms from the dictionary  Esc exits');
    ending := edit(expression, 250, 5, 1, 250, 1, ' ');
    if ending = 1 then expression := expression | showdict
    else if (ending = 0) and (expression = '') then ending := 4
    else if ending = 0 then begin
      RunSearch;
      expression := ''
    end
  until (hits > 0) or (ending = 4)
end;

procedure ShowHit;
var line: string;
    mfn, row: real;
begin
  mfn := setpos(found, hit);
  clear;
  if record(mfn) <> 0 then Put(3, 1, 'This record is deleted.')
  else if format(79) <> 0 then notice := 'The display format has a mistake. MOCDS explains it.'
  else begin
    if skipped >= lines then skipped := 0;
    for row := 3 - skipped to 20 do
      if (nxtline(line) = 0) and (row >= 3) then Put(row, 1, line);
    if lines > skipped + 18 then Put(21, 1, '(M shows more of this record)')
  end;
  Put(1, 2, 'Record ' | encint(hit, 1) | ' of ' | encint(hits, 1) | ' in ' | dbn | ', MFN ' | encint(mfn, 1));
  chattr(1, 1, 1, 79)
end;

procedure Index(mfn: real);
begin
  clear;
  if (mfn > 0) and (mfn < maxmfn) and (filexist(path('dbn', 3) | dbn | '.cnt') = 0) then
    if recupdif(mfn) <> 0 then notice := 'The index could not be brought up to date.'
end;

procedure EditHit;
begin
  if modify(setpos(found, hit)) = 0 then Index(setpos(found, hit))
  else notice := 'This record is deleted, or someone else is editing it.'
end;

procedure Step(by: real);
begin
  skipped := 0;
  if hit + by < 1 then notice := 'This is the first record.'
  else if hit + by > hits then notice := 'This is the last record.'
  else hit := hit + by
end;

begin
  clear;
  if dbn = '' then begin
    Put(3, 2, 'Name of the database:');
    if edit(key, 12, 4, 2, 12, 1, ' ') = 0 then
      if key <> '' then open(key)
  end;
  hits := 0;
  if dbn <> '' then AskSearch;
  while hits > 0 do begin
    ShowHit;
    Prompt('E edit  N or Enter next  B back  S new search  C create a record  X exit');
    case kbdkey(key) of
      0: uc(key);
      1: key := 'X';  28: key := 'N';  81: key := 'N';  73: key := 'B'
    end;
    case key of
      'E': EditHit;
      'N': Step(1);
      'B': Step(-1);
      'M': skipped := skipped + 18;
      'S': AskSearch;
      'C': Index(create);
      'X': hits := 0
    end
  end;
  clear;
  { Unless a menu called, 3.08 has junk in OPTION, and assigning to it can crash. }
  if size(option) = 1 then option := ' '
end.
