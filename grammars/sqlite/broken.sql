CREATE TABLE socks (id INTEGER PRIMARY KEY, colour TEXT, holes INTEGER);

SELECT colour, sum(holes),
FROM socks
GROUP BY colour;
