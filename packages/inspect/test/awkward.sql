create table "my parent.table" ("the ""id""?" text collate nocase primary key, name text);
create table "a as b" (id integer primary key, "réf ?" references "MY PARENT.TABLE");
insert into "my parent.table" values ('Key', 'found');
insert into "a as b" values (1, 'KEY'), (2, 'lost'), (3, null);

create table 組 (a int, b text, primary key (a, b)) without rowid;
create table pairs (a, b, note text generated always as ('n' || a), foreign key (a, b) references 組 (A, B));
insert into 組 values (1, 'x');
insert into pairs (a, b) values ('1', 'x'), (1, 'y'), (2, null);

create table huge (id integer primary key, bytes blob unique);
create table to_huge (huge_id references huge (id), bytes references huge (bytes));
insert into huge values (9007199254740993, x'00ff');
insert into to_huge values (9007199254740993, x'00ff'), (9007199254740992, x'01');

create table orphan (id integer primary key, gone references nowhere (id));
insert into orphan values (1, 5), (2, null);

create table loose (name references "my parent.table" (name));
insert into loose values ('anything');

create view names as select name from "my parent.table";

create table app_user (id integer primary key, name text);
create table app_rel (id integer primary key, source_comp text, source_id integer, target_comp text, target_id integer, type text);
insert into app_user values (1, 'ada');
insert into app_rel values (1, 'user', 1, 'user', 1, 'self'), (2, 'user', 1, 'user', 7, 'follows');
