create table stock (sku text primary key, available integer not null);
create table reservations (id serial primary key, sku text not null, quantity integer not null);
