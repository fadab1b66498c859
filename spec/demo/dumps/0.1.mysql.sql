SET NAMES utf8mb4;
CREATE TABLE `iterators` (
  `name` varchar(255) NOT NULL,
  `query` text NOT NULL,
  `template` text NOT NULL,
  PRIMARY KEY (`name`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;
INSERT INTO `iterators` VALUES
('done','SELECT summary FROM tasks WHERE done = 1','<p>Done: {BEGIN}$summary{END}</p>'),
('maillists','SELECT list_name, description FROM maillists WHERE type = \'public\' ORDER BY list_name','<div class=\"maillists\">{BEGIN}<h2>$list_name</h2><p>$description</p>{END}</div>'),
('open_tasks','SELECT COALESCE(NULLIF(TRIM(person), \'\'), \'Unassigned\') AS who,\n  COALESCE(NULLIF(TRIM(summary), \'\'), \'(no summary)\') AS what\nFROM (SELECT id, person, summary FROM tasks WHERE done = 0 ORDER BY id DESC LIMIT 200) AS newest\nORDER BY who, id DESC','<table>\n<thead><tr><th>Person</th><th>Task</th></tr></thead>\n<tbody>{BEGIN}<tr><td>$who</td><td>$what</td></tr>{END}</tbody>\n</table>'),
('workload','SELECT COALESCE(NULLIF(TRIM(person), \'\'), \'Unassigned\') AS who, COUNT(*) AS tasks\nFROM tasks WHERE done = 0\nGROUP BY who ORDER BY COUNT(*) DESC, who LIMIT 24','<ul class=\"tiles\">{BEGIN}<li><strong>$tasks</strong> $who</li>{END}</ul>');
CREATE TABLE `kysely_migration` (
  `name` varchar(255) NOT NULL,
  `timestamp` varchar(255) NOT NULL,
  PRIMARY KEY (`name`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
INSERT INTO `kysely_migration` VALUES
('001_create_tasks','2026-12-25T00:08:53.359Z'),
('002_convert_tasks','2026-12-25T00:08:53.433Z'),
('003_add_done','2026-12-25T00:08:53.481Z'),
('004_index_done','2026-12-25T00:08:53.523Z'),
('005_create_pages','2026-12-25T00:08:53.550Z'),
('006_create_iterators','2026-12-25T00:08:53.572Z'),
('007_create_maillists','2026-12-25T00:08:53.591Z'),
('008_create_password_guesses','2026-12-25T00:08:53.603Z'),
('009_add_examples','2026-12-25T00:08:53.609Z'),
('010_add_submission','2026-12-25T01:38:49.376Z'),
('011_index_submission','2026-12-25T01:38:49.384Z');
CREATE TABLE `kysely_migration_lock` (
  `id` varchar(255) NOT NULL,
  `is_locked` int(11) NOT NULL DEFAULT 0,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
INSERT INTO `kysely_migration_lock` VALUES
('migration_lock',0);
CREATE TABLE `maillists` (
  `id` int(11) NOT NULL AUTO_INCREMENT,
  `list_name` varchar(255) NOT NULL,
  `description` text DEFAULT NULL,
  `type` varchar(20) NOT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB AUTO_INCREMENT=4 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
INSERT INTO `maillists` VALUES
(1,'announce','Releases and other news, monthly.','public'),
(2,'help','Ask anything. Somebody will know.','public'),
(3,'board','Budgets and contracts.','private');
CREATE TABLE `pages` (
  `id` int(11) NOT NULL AUTO_INCREMENT,
  `path` varchar(255) NOT NULL,
  `title` varchar(255) NOT NULL,
  `content` text NOT NULL,
  `signed_in_only` tinyint(1) NOT NULL DEFAULT 0,
  PRIMARY KEY (`id`),
  UNIQUE KEY `path` (`path`)
) ENGINE=InnoDB AUTO_INCREMENT=5 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;
INSERT INTO `pages` VALUES
(1,'/about','About','<p>Taskboard keeps a small team\'s tasks in one place. To stay in touch, join a mailing list:</p>\n{list=maillists}',0),
(2,'/about/editing','Notes for editors','<p>Only signed-in visitors see this page, and any page that you put below it.</p>\n<p>A page is HTML. Scripts in it do not run.</p>',1),
(3,'/people','Open tasks by person','<h2>Who has the most to do</h2>\n{list=workload}\n<h2>Who is doing what</h2>\n<p>The newest open tasks, up to 200.</p>\n{list=open_tasks}',0),
(4,'/about/editing/done','Finished','{list=done}',0);
CREATE TABLE `password_guesses` (
  `client` varchar(64) NOT NULL,
  `guesses` int(11) NOT NULL,
  `next_at` bigint(20) NOT NULL,
  PRIMARY KEY (`client`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
INSERT INTO `password_guesses` VALUES
('127.0.0.1',0,1798157333801);
CREATE TABLE `tasks` (
  `id` int(11) NOT NULL AUTO_INCREMENT,
  `summary` varchar(255) DEFAULT NULL,
  `description` text DEFAULT NULL,
  `person` varchar(255) DEFAULT NULL,
  `done` tinyint(1) NOT NULL DEFAULT 0,
  `submission` char(64) DEFAULT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `tasks_submission` (`submission`),
  KEY `tasks_done` (`done`,`id`)
) ENGINE=InnoDB AUTO_INCREMENT=5 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_unicode_520_ci;
INSERT INTO `tasks` VALUES
(1,'Order cups 🙂','It\'s\n100%','Café',0,'43b69e82bee632b30b91215b8578b7700077dbad5fe72a7329b5597333cb483e'),
(2,'Send the invoices','','Finance',1,NULL),
(3,NULL,NULL,NULL,0,NULL);
