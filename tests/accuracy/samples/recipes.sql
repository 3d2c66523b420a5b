-- A cook's recipes, and what is in the larder.
CREATE TABLE recipes (
    id INTEGER PRIMARY KEY,
    title TEXT NOT NULL UNIQUE,
    minutes INTEGER CHECK (minutes > 0),
    changed TEXT DEFAULT (datetime('now'))
);

CREATE TABLE IF NOT EXISTS foods (
    id INTEGER PRIMARY KEY,
    name VARCHAR(80) NOT NULL,
    grams REAL NOT NULL DEFAULT 0
);

CREATE TABLE needs (
    recipe_id INTEGER REFERENCES recipes (id) ON DELETE CASCADE,
    food_id INTEGER REFERENCES foods (id),
    grams REAL NOT NULL,
    PRIMARY KEY (recipe_id, food_id)
);

CREATE INDEX needs_by_food ON needs (food_id, grams DESC);

CREATE TRIGGER touch_recipe AFTER UPDATE ON needs
BEGIN
    UPDATE recipes SET changed = datetime('now') WHERE id = new.recipe_id;
END;

INSERT INTO foods (name, grams)
VALUES ('flour', 1500), ('butter', 250), ('apples', 0);

INSERT INTO recipes (title, minutes) VALUES ('Crumble', 50);

CREATE VIEW shopping AS
SELECT f.name, sum(n.grams) - f.grams AS missing
FROM needs AS n
JOIN foods AS f ON f.id = n.food_id
GROUP BY f.id
HAVING sum(n.grams) > f.grams;

SELECT title,
    CASE
        WHEN minutes < 20 THEN 'quick'
        WHEN minutes < 60 THEN 'evening'
        ELSE 'weekend'
    END AS effort
FROM recipes
WHERE NOT EXISTS (
    SELECT 1
    FROM needs
    JOIN foods ON foods.id = needs.food_id
    WHERE needs.recipe_id = recipes.id AND foods.grams < needs.grams
)
ORDER BY minutes, title
LIMIT 10;

WITH uses AS (
    SELECT food_id, count(*) AS times FROM needs GROUP BY food_id
)
SELECT name, coalesce(times, 0)
FROM foods
LEFT JOIN uses ON uses.food_id = foods.id;

UPDATE foods SET grams = max(grams - 125, 0) WHERE name IN ('flour', 'butter');

DELETE FROM foods WHERE id NOT IN (SELECT food_id FROM needs);
