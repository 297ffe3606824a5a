-- Runs at each start, and fills the table only when it creates it.
CREATE TABLE IF NOT EXISTS book (
  id BIGINT PRIMARY KEY,
  title VARCHAR(200) NOT NULL,
  author VARCHAR(200) NOT NULL,
  published INT NOT NULL
) AS
SELECT * FROM (VALUES
  (1, 'Pride and Prejudice', 'Jane Austen', 1813),
  (2, 'Frankenstein', 'Mary Shelley', 1818),
  (3, 'Moby-Dick', 'Herman Melville', 1851),
  (4, 'Middlemarch', 'George Eliot', 1871),
  (5, 'Don Quixote', 'Miguel de Cervantes', 1605),
  (6, 'Jane Eyre', 'Charlotte Brontë', 1847),
  (7, 'Great Expectations', 'Charles Dickens', 1861),
  (8, 'Anna Karenina', 'Leo Tolstoy', 1878),
  (9, 'Treasure Island', 'Robert Louis Stevenson', 1883),
  (10, 'Dracula', 'Bram Stoker', 1897))
UNION ALL
-- Made-up volumes, so that the catalogue is larger than its caches.
SELECT x, 'Almanac, volume ' || x, 'Anonymous', 1800 + MOD(x, 125)
FROM SYSTEM_RANGE(11, 2000);
