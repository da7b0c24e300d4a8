BEGIN TRANSACTION;
CREATE TABLE adjustments (
    id         TEXT PRIMARY KEY,
    team_id    TEXT NOT NULL REFERENCES teams ON DELETE CASCADE,
    points     INTEGER NOT NULL,
    reason     TEXT NOT NULL,
    created_at INTEGER NOT NULL
) STRICT;
INSERT INTO "adjustments" VALUES('01a2a6c5-54c6-73f5-a103-9d48a0b76428','01a2a6c5-54b8-7405-a5c0-7798ff117b1b',2,'Stolen flag',1778144400);
INSERT INTO "adjustments" VALUES('01a2a6c5-5516-75bf-838e-a5b8ee7b0680','01a2a6c5-5511-763a-ad3b-087d9852f279',-2,'Out of bounds',1778144400);
INSERT INTO "adjustments" VALUES('01a2a6c5-555c-7d53-bcf3-bc1873892919','01a2a6c5-5558-735b-a515-a07811a96351',-2,'Out of bounds',1778144400);
INSERT INTO "adjustments" VALUES('01a2a6c5-55a8-7465-a5f3-e18b7b049bc6','01a2a6c5-55a5-75be-9c3e-ec5c4cf140cd',-2,'Out of bounds',1778144400);
CREATE TABLE audit (
    seq         INTEGER PRIMARY KEY,
    id          TEXT NOT NULL,
    contest_id  TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    team_id     TEXT,
    user_id     TEXT REFERENCES users ON DELETE SET NULL,
    at          INTEGER NOT NULL,
    action      TEXT NOT NULL,
    before_json TEXT NOT NULL,
    after_json  TEXT NOT NULL,
    reason      TEXT
) STRICT;
INSERT INTO "audit" VALUES(1,'01a2a6c5-54a6-7004-99f1-f45904deb6e1','01a2a6c5-54a6-7469-b399-d43ff526fb14',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'contest.create','null','{"id":"01a2a6c5-54a6-7469-b399-d43ff526fb14","name":"Spring Rogaine","visibleFrom":"2026-05-06T09:00:00Z","openFrom":"2026-05-07T08:00:00Z","openTo":"2026-05-07T14:00:00Z","bonusTimeStart":null,"bonusTimeEnd":null,"bonusPerMarking":0,"organisationId":"01a2a6c5-549b-731a-8db8-8a011560a158","organisationName":"Forest Club"}',NULL);
INSERT INTO "audit" VALUES(2,'01a2a6c5-54a9-7ce3-9a91-7b38ca29e9d4','01a2a6c5-54a6-7469-b399-d43ff526fb14',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'class.create','null','{"id":"01a2a6c5-54a9-788c-b2fb-05a08b8a1fb3","name":"Open","orderNr":1,"duration":3600,"maxDuration":7200,"overDurationUnit":60,"overDurationPenalty":1,"contestId":"01a2a6c5-54a6-7469-b399-d43ff526fb14"}',NULL);
INSERT INTO "audit" VALUES(3,'01a2a6c5-54ac-7a72-8b8e-6c18eded53e7','01a2a6c5-54a6-7469-b399-d43ff526fb14',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-54ab-70a5-943d-c8383bd8fc9c","contestId":"01a2a6c5-54a6-7469-b399-d43ff526fb14","cpid":"QR-S","cpCode":"S","checkPointType":3,"score":0,"lat":"58.71234","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(4,'01a2a6c5-54ae-7c98-bfdf-64ea01885d4a','01a2a6c5-54a6-7469-b399-d43ff526fb14',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-54ad-77d4-bbbf-94832cd16cef","contestId":"01a2a6c5-54a6-7469-b399-d43ff526fb14","cpid":"QR-F","cpCode":"F","checkPointType":2,"score":0,"lat":"58.71234","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(5,'01a2a6c5-54af-7d96-81be-6198bbff351d','01a2a6c5-54a6-7469-b399-d43ff526fb14',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-54af-79a8-8774-154ee9531f1b","contestId":"01a2a6c5-54a6-7469-b399-d43ff526fb14","cpid":"QR-Kx31","cpCode":"Kx31","checkPointType":1,"score":10,"lat":"58.72345","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(6,'01a2a6c5-54b1-7428-9227-87ef69d4202f','01a2a6c5-54a6-7469-b399-d43ff526fb14',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-54b1-7af4-8a5a-79ac2f3ab82d","contestId":"01a2a6c5-54a6-7469-b399-d43ff526fb14","cpid":"QR-Kx42","cpCode":"Kx42","checkPointType":1,"score":20,"lat":"58.73456","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(7,'01a2a6c5-54b3-7f70-a91e-beb42548e271','01a2a6c5-54a6-7469-b399-d43ff526fb14',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-54b3-7f1f-ab2b-968760c7d5c0","contestId":"01a2a6c5-54a6-7469-b399-d43ff526fb14","cpid":"QR-Kx53","cpCode":"Kx53","checkPointType":1,"score":30,"lat":"58.74567","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(8,'01a2a6c5-54c6-71af-8a7b-0714cdd3ae8d','01a2a6c5-54a6-7469-b399-d43ff526fb14','01a2a6c5-54b8-7405-a5c0-7798ff117b1b','01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'adjustment.create','{"score":10,"bonus":0,"penalty":0,"finalScore":10}','{"id":"01a2a6c5-54c6-73f5-a103-9d48a0b76428","teamId":"01a2a6c5-54b8-7405-a5c0-7798ff117b1b","points":2,"reason":"Stolen flag","createdDT":"2026-05-07T09:00:00Z","score":10,"bonus":2,"penalty":0,"finalScore":12}','Stolen flag');
INSERT INTO "audit" VALUES(9,'01a2a6c5-54c9-77f1-afa0-0e2584f807a0','01a2a6c5-54a6-7469-b399-d43ff526fb14','01a2a6c5-54b8-7405-a5c0-7798ff117b1b','01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'team.categories','{"id":"01a2a6c5-54b8-7405-a5c0-7798ff117b1b","number":1,"name":"Foxes","memberNames":"Mari; Jüri","contestClassId":"01a2a6c5-54a9-788c-b2fb-05a08b8a1fb3","contestClassName":"Open","startDT":"2026-05-07T08:45:00Z","finishDT":null,"score":10,"bonus":2,"penalty":0,"finalScore":12,"status":null,"categories":[]}','{"id":"01a2a6c5-54b8-7405-a5c0-7798ff117b1b","number":1,"name":"Foxes","memberNames":"Mari; Jüri","contestClassId":"01a2a6c5-54a9-788c-b2fb-05a08b8a1fb3","contestClassName":"Open","startDT":"2026-05-07T08:45:00Z","finishDT":null,"score":10,"bonus":2,"penalty":0,"finalScore":12,"status":null,"categories":["XO"]}',NULL);
INSERT INTO "audit" VALUES(10,'01a2a6c5-54ea-7c88-9475-d8f0c40a1c39','01a2a6c5-54ea-7612-b7f3-19eaa53aadde',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'contest.create','null','{"id":"01a2a6c5-54ea-7612-b7f3-19eaa53aadde","name":"Running","visibleFrom":"2026-05-06T09:00:00Z","openFrom":"2026-05-07T08:00:00Z","openTo":"2026-05-07T14:00:00Z","bonusTimeStart":"2026-05-07T08:35:00Z","bonusTimeEnd":"2026-05-07T08:43:20Z","bonusPerMarking":3,"organisationId":"01a2a6c5-549b-731a-8db8-8a011560a158","organisationName":"Forest Club"}',NULL);
INSERT INTO "audit" VALUES(11,'01a2a6c5-54ec-77d8-8042-5cd45f5a1ad2','01a2a6c5-54ea-7612-b7f3-19eaa53aadde',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'class.create','null','{"id":"01a2a6c5-54ec-7c66-85dd-77ee9015d33b","name":"Open","orderNr":1,"duration":3600,"maxDuration":7200,"overDurationUnit":60,"overDurationPenalty":1,"contestId":"01a2a6c5-54ea-7612-b7f3-19eaa53aadde"}',NULL);
INSERT INTO "audit" VALUES(12,'01a2a6c5-54ee-74a8-ba31-4a783981844c','01a2a6c5-54ea-7612-b7f3-19eaa53aadde',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-54ed-7d30-99eb-46d8642ade71","contestId":"01a2a6c5-54ea-7612-b7f3-19eaa53aadde","cpid":"QR-S","cpCode":"S","checkPointType":3,"score":0,"lat":"59.4000","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(13,'01a2a6c5-54ef-79e7-8651-f69396596761','01a2a6c5-54ea-7612-b7f3-19eaa53aadde',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-54ef-70e5-890a-43864e662c59","contestId":"01a2a6c5-54ea-7612-b7f3-19eaa53aadde","cpid":"QR-F","cpCode":"F","checkPointType":2,"score":0,"lat":"59.4000","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(14,'01a2a6c5-54f1-7106-b658-cbf26e68715b','01a2a6c5-54ea-7612-b7f3-19eaa53aadde',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-54f1-7bf3-a1c5-025133ee2444","contestId":"01a2a6c5-54ea-7612-b7f3-19eaa53aadde","cpid":"QR-31","cpCode":"31","checkPointType":1,"score":10,"lat":"59.4010","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(15,'01a2a6c5-54f3-79c3-99b7-26e9bfd63c33','01a2a6c5-54ea-7612-b7f3-19eaa53aadde',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-54f2-7614-add8-7ac571bddfef","contestId":"01a2a6c5-54ea-7612-b7f3-19eaa53aadde","cpid":"QR-42","cpCode":"42","checkPointType":1,"score":20,"lat":"59.4020","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(16,'01a2a6c5-54f4-7863-a4ab-d128c99c6c18','01a2a6c5-54ea-7612-b7f3-19eaa53aadde',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-54f4-745d-8c49-06d89cfa9b16","contestId":"01a2a6c5-54ea-7612-b7f3-19eaa53aadde","cpid":"QR-53","cpCode":"53","checkPointType":1,"score":30,"lat":"59.4500","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(17,'01a2a6c5-54f5-771c-b984-af9ec76e84ef','01a2a6c5-54ea-7612-b7f3-19eaa53aadde',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-54f5-7d5b-b1f4-0be8b32bf289","contestId":"01a2a6c5-54ea-7612-b7f3-19eaa53aadde","cpid":"QR-W","cpCode":"W","checkPointType":4,"score":5,"lat":"59.4005","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(18,'01a2a6c5-5514-79a5-a6e2-2e34cb4ab9cd','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-5511-763a-ad3b-087d9852f279','01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'team.card','{"startDT":null,"finishDT":null,"score":0,"bonus":0,"penalty":0,"finalScore":0}','{"startDT":"2026-05-07T08:00:10Z","finishDT":"2026-05-07T09:03:20Z","score":30,"bonus":0,"penalty":4,"finalScore":26,"scans":[{"cpCode":"S","dt":"2026-05-07T08:00:10Z"},{"cpCode":"53","dt":"2026-05-07T08:26:40Z"},{"cpCode":"F","dt":"2026-05-07T09:03:20Z"}]}',NULL);
INSERT INTO "audit" VALUES(19,'01a2a6c5-5516-7881-bac9-e09ebb5e97d7','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-5511-763a-ad3b-087d9852f279','01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'adjustment.create','{"score":30,"bonus":0,"penalty":4,"finalScore":26}','{"id":"01a2a6c5-5516-75bf-838e-a5b8ee7b0680","teamId":"01a2a6c5-5511-763a-ad3b-087d9852f279","points":-2,"reason":"Out of bounds","createdDT":"2026-05-07T09:00:00Z","score":30,"bonus":0,"penalty":6,"finalScore":24}','Out of bounds');
INSERT INTO "audit" VALUES(20,'01a2a6c5-5522-7c20-a1a6-32f6e4939d88','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-551b-7483-8fe1-53f90df0a9ac','01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'team.update','{"id":"01a2a6c5-551b-7483-8fe1-53f90df0a9ac","number":4,"name":"Typed in","memberNames":"Mari; Jüri","contestClassId":"01a2a6c5-54ec-7c66-85dd-77ee9015d33b","contestClassName":"Open","startDT":"2026-05-07T09:00:00Z","finishDT":null,"score":10,"bonus":0,"penalty":0,"finalScore":10,"status":null,"categories":[]}','{"id":"01a2a6c5-551b-7483-8fe1-53f90df0a9ac","number":4,"name":"Typed in","memberNames":"Mari; Jüri","contestClassId":"01a2a6c5-54ec-7c66-85dd-77ee9015d33b","contestClassName":"Open","startDT":"2026-05-07T09:00:00Z","finishDT":null,"score":99,"bonus":0,"penalty":0,"finalScore":99,"status":null,"categories":[]}',NULL);
INSERT INTO "audit" VALUES(21,'01a2a6c5-552b-7c3f-9fe1-5a16928ad413','01a2a6c5-54ea-7612-b7f3-19eaa53aadde',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'class.create','null','{"id":"01a2a6c5-552a-7521-92b5-2bc34f7127ff","name":"Short","orderNr":1,"duration":3600,"maxDuration":7200,"overDurationUnit":60,"overDurationPenalty":1,"contestId":"01a2a6c5-54ea-7612-b7f3-19eaa53aadde"}',NULL);
INSERT INTO "audit" VALUES(22,'01a2a6c5-5535-7b50-91cb-1fdcea70ca03','01a2a6c5-5535-7c9d-8538-c0389e05128d',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'contest.create','null','{"id":"01a2a6c5-5535-7c9d-8538-c0389e05128d","name":"Frozen","visibleFrom":"2026-05-06T09:00:00Z","openFrom":"2026-05-07T08:00:00Z","openTo":"2026-05-07T14:00:00Z","bonusTimeStart":"2026-05-07T08:35:00Z","bonusTimeEnd":"2026-05-07T08:43:20Z","bonusPerMarking":3,"organisationId":"01a2a6c5-549b-731a-8db8-8a011560a158","organisationName":"Forest Club"}',NULL);
INSERT INTO "audit" VALUES(23,'01a2a6c5-5537-7782-9b0d-824dc118dac8','01a2a6c5-5535-7c9d-8538-c0389e05128d',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'class.create','null','{"id":"01a2a6c5-5537-7b9d-9ccf-78bb1baca240","name":"Open","orderNr":1,"duration":3600,"maxDuration":7200,"overDurationUnit":60,"overDurationPenalty":1,"contestId":"01a2a6c5-5535-7c9d-8538-c0389e05128d"}',NULL);
INSERT INTO "audit" VALUES(24,'01a2a6c5-5538-7db5-868a-7eeea836409a','01a2a6c5-5535-7c9d-8538-c0389e05128d',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-5538-7002-ad83-a22ce79a3d8a","contestId":"01a2a6c5-5535-7c9d-8538-c0389e05128d","cpid":"QR-S","cpCode":"S","checkPointType":3,"score":0,"lat":"59.4000","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(25,'01a2a6c5-5539-7308-945d-ac0595a37452','01a2a6c5-5535-7c9d-8538-c0389e05128d',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-5539-776b-ab01-82056e79c0d1","contestId":"01a2a6c5-5535-7c9d-8538-c0389e05128d","cpid":"QR-F","cpCode":"F","checkPointType":2,"score":0,"lat":"59.4000","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(26,'01a2a6c5-553b-7798-a8e0-b86fdc38b02a','01a2a6c5-5535-7c9d-8538-c0389e05128d',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-553b-7f07-824d-ff279a0a7221","contestId":"01a2a6c5-5535-7c9d-8538-c0389e05128d","cpid":"QR-31","cpCode":"31","checkPointType":1,"score":10,"lat":"59.4010","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(27,'01a2a6c5-553c-7b7f-bc13-8c6c13c44cac','01a2a6c5-5535-7c9d-8538-c0389e05128d',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-553c-78b5-a88b-3be62d02dcb5","contestId":"01a2a6c5-5535-7c9d-8538-c0389e05128d","cpid":"QR-42","cpCode":"42","checkPointType":1,"score":20,"lat":"59.4020","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(28,'01a2a6c5-553e-7e61-8522-039d7211dcfe','01a2a6c5-5535-7c9d-8538-c0389e05128d',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-553e-764a-abc4-b44711877b83","contestId":"01a2a6c5-5535-7c9d-8538-c0389e05128d","cpid":"QR-53","cpCode":"53","checkPointType":1,"score":30,"lat":"59.4500","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(29,'01a2a6c5-553f-7767-8965-19bb58750827','01a2a6c5-5535-7c9d-8538-c0389e05128d',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-553f-7ebb-9d4c-998358e99e15","contestId":"01a2a6c5-5535-7c9d-8538-c0389e05128d","cpid":"QR-W","cpCode":"W","checkPointType":4,"score":5,"lat":"59.4005","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(30,'01a2a6c5-555a-78d1-b02e-9955ea1775dc','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5558-735b-a515-a07811a96351','01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'team.card','{"startDT":null,"finishDT":null,"score":0,"bonus":0,"penalty":0,"finalScore":0}','{"startDT":"2026-05-07T08:00:10Z","finishDT":"2026-05-07T09:03:20Z","score":30,"bonus":0,"penalty":4,"finalScore":26,"scans":[{"cpCode":"S","dt":"2026-05-07T08:00:10Z"},{"cpCode":"53","dt":"2026-05-07T08:26:40Z"},{"cpCode":"F","dt":"2026-05-07T09:03:20Z"}]}',NULL);
INSERT INTO "audit" VALUES(31,'01a2a6c5-555c-7889-bc44-22d983ccac21','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5558-735b-a515-a07811a96351','01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'adjustment.create','{"score":30,"bonus":0,"penalty":4,"finalScore":26}','{"id":"01a2a6c5-555c-7d53-bcf3-bc1873892919","teamId":"01a2a6c5-5558-735b-a515-a07811a96351","points":-2,"reason":"Out of bounds","createdDT":"2026-05-07T09:00:00Z","score":30,"bonus":0,"penalty":6,"finalScore":24}','Out of bounds');
INSERT INTO "audit" VALUES(32,'01a2a6c5-5568-7a07-afa2-a228bd0ced64','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5560-766a-812f-02e84e98ce67','01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'team.update','{"id":"01a2a6c5-5560-766a-812f-02e84e98ce67","number":4,"name":"Typed in","memberNames":"Mari; Jüri","contestClassId":"01a2a6c5-5537-7b9d-9ccf-78bb1baca240","contestClassName":"Open","startDT":"2026-05-07T09:00:00Z","finishDT":null,"score":10,"bonus":0,"penalty":0,"finalScore":10,"status":null,"categories":[]}','{"id":"01a2a6c5-5560-766a-812f-02e84e98ce67","number":4,"name":"Typed in","memberNames":"Mari; Jüri","contestClassId":"01a2a6c5-5537-7b9d-9ccf-78bb1baca240","contestClassName":"Open","startDT":"2026-05-07T09:00:00Z","finishDT":null,"score":99,"bonus":0,"penalty":0,"finalScore":99,"status":null,"categories":[]}',NULL);
INSERT INTO "audit" VALUES(33,'01a2a6c5-5570-7618-bb7b-1be9867158e0','01a2a6c5-5535-7c9d-8538-c0389e05128d',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'class.create','null','{"id":"01a2a6c5-5570-7e71-97ef-9a38e957d305","name":"Short","orderNr":1,"duration":3600,"maxDuration":7200,"overDurationUnit":60,"overDurationPenalty":1,"contestId":"01a2a6c5-5535-7c9d-8538-c0389e05128d"}',NULL);
INSERT INTO "audit" VALUES(34,'01a2a6c5-557b-7cc7-a1e2-b301ab11147a','01a2a6c5-5535-7c9d-8538-c0389e05128d',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'contest.settings','{"timeZone":"UTC","freezeAt":null,"revealAt":null,"selfRegistration":true,"serverClock":false}','{"timeZone":"UTC","freezeAt":"2026-05-07T09:00:00Z","revealAt":null,"selfRegistration":true,"serverClock":false}',NULL);
INSERT INTO "audit" VALUES(35,'01a2a6c5-5580-780d-8a2e-c1d7bf747442','01a2a6c5-5580-7089-b200-4ecf1d64a0c7',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'contest.create','null','{"id":"01a2a6c5-5580-7089-b200-4ecf1d64a0c7","name":"Closed","visibleFrom":"2026-05-06T09:00:00Z","openFrom":"2026-05-07T08:00:00Z","openTo":"2026-05-07T14:00:00Z","bonusTimeStart":"2026-05-07T08:35:00Z","bonusTimeEnd":"2026-05-07T08:43:20Z","bonusPerMarking":3,"organisationId":"01a2a6c5-549b-731a-8db8-8a011560a158","organisationName":"Forest Club"}',NULL);
INSERT INTO "audit" VALUES(36,'01a2a6c5-5581-75f8-a179-473e3ba56c89','01a2a6c5-5580-7089-b200-4ecf1d64a0c7',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'class.create','null','{"id":"01a2a6c5-5581-7c59-b3c6-68742488a199","name":"Open","orderNr":1,"duration":3600,"maxDuration":7200,"overDurationUnit":60,"overDurationPenalty":1,"contestId":"01a2a6c5-5580-7089-b200-4ecf1d64a0c7"}',NULL);
INSERT INTO "audit" VALUES(37,'01a2a6c5-5583-7840-b003-f13d74d4ac6c','01a2a6c5-5580-7089-b200-4ecf1d64a0c7',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-5583-774d-af5f-b1b805d9f098","contestId":"01a2a6c5-5580-7089-b200-4ecf1d64a0c7","cpid":"QR-S","cpCode":"S","checkPointType":3,"score":0,"lat":"59.4000","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(38,'01a2a6c5-5585-7ff7-a9dc-2fbafe6ed3c7','01a2a6c5-5580-7089-b200-4ecf1d64a0c7',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-5585-7bbc-a20f-2b981fc9d38f","contestId":"01a2a6c5-5580-7089-b200-4ecf1d64a0c7","cpid":"QR-F","cpCode":"F","checkPointType":2,"score":0,"lat":"59.4000","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(39,'01a2a6c5-5586-751c-917f-1a42164ee124','01a2a6c5-5580-7089-b200-4ecf1d64a0c7',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-5586-7e4f-ba96-7ba0cdbd1353","contestId":"01a2a6c5-5580-7089-b200-4ecf1d64a0c7","cpid":"QR-31","cpCode":"31","checkPointType":1,"score":10,"lat":"59.4010","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(40,'01a2a6c5-5588-7dff-8e88-a649f6bfb8be','01a2a6c5-5580-7089-b200-4ecf1d64a0c7',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-5588-75a9-9c19-9fd6a25ae4fd","contestId":"01a2a6c5-5580-7089-b200-4ecf1d64a0c7","cpid":"QR-42","cpCode":"42","checkPointType":1,"score":20,"lat":"59.4020","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(41,'01a2a6c5-5589-742b-80ae-b5f01bb1b171','01a2a6c5-5580-7089-b200-4ecf1d64a0c7',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-5589-7f40-86c1-bf975f1af65f","contestId":"01a2a6c5-5580-7089-b200-4ecf1d64a0c7","cpid":"QR-53","cpCode":"53","checkPointType":1,"score":30,"lat":"59.4500","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(42,'01a2a6c5-558b-713d-aa05-44c7be104505','01a2a6c5-5580-7089-b200-4ecf1d64a0c7',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'checkpoint.create','null','{"id":"01a2a6c5-558b-717f-8d18-0c54dde601ee","contestId":"01a2a6c5-5580-7089-b200-4ecf1d64a0c7","cpid":"QR-W","cpCode":"W","checkPointType":4,"score":5,"lat":"59.4005","lon":"24.7000"}',NULL);
INSERT INTO "audit" VALUES(43,'01a2a6c5-55a7-7d40-8800-6d89271c20e4','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-55a5-75be-9c3e-ec5c4cf140cd','01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'team.card','{"startDT":null,"finishDT":null,"score":0,"bonus":0,"penalty":0,"finalScore":0}','{"startDT":"2026-05-07T08:00:10Z","finishDT":"2026-05-07T09:03:20Z","score":30,"bonus":0,"penalty":4,"finalScore":26,"scans":[{"cpCode":"S","dt":"2026-05-07T08:00:10Z"},{"cpCode":"53","dt":"2026-05-07T08:26:40Z"},{"cpCode":"F","dt":"2026-05-07T09:03:20Z"}]}',NULL);
INSERT INTO "audit" VALUES(44,'01a2a6c5-55a8-7e56-9b41-17b1b84cb5b1','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-55a5-75be-9c3e-ec5c4cf140cd','01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'adjustment.create','{"score":30,"bonus":0,"penalty":4,"finalScore":26}','{"id":"01a2a6c5-55a8-7465-a5f3-e18b7b049bc6","teamId":"01a2a6c5-55a5-75be-9c3e-ec5c4cf140cd","points":-2,"reason":"Out of bounds","createdDT":"2026-05-07T09:00:00Z","score":30,"bonus":0,"penalty":6,"finalScore":24}','Out of bounds');
INSERT INTO "audit" VALUES(45,'01a2a6c5-55b1-7db5-9ba2-9a4a5fa219c5','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-55ac-70fb-9daf-52367eaa7499','01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'team.update','{"id":"01a2a6c5-55ac-70fb-9daf-52367eaa7499","number":4,"name":"Typed in","memberNames":"Mari; Jüri","contestClassId":"01a2a6c5-5581-7c59-b3c6-68742488a199","contestClassName":"Open","startDT":"2026-05-07T09:00:00Z","finishDT":null,"score":10,"bonus":0,"penalty":0,"finalScore":10,"status":null,"categories":[]}','{"id":"01a2a6c5-55ac-70fb-9daf-52367eaa7499","number":4,"name":"Typed in","memberNames":"Mari; Jüri","contestClassId":"01a2a6c5-5581-7c59-b3c6-68742488a199","contestClassName":"Open","startDT":"2026-05-07T09:00:00Z","finishDT":null,"score":99,"bonus":0,"penalty":0,"finalScore":99,"status":null,"categories":[]}',NULL);
INSERT INTO "audit" VALUES(46,'01a2a6c5-55b7-7663-bf87-370c30350844','01a2a6c5-5580-7089-b200-4ecf1d64a0c7',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'class.create','null','{"id":"01a2a6c5-55b7-7db1-a77a-79eac86ade4e","name":"Short","orderNr":1,"duration":3600,"maxDuration":7200,"overDurationUnit":60,"overDurationPenalty":1,"contestId":"01a2a6c5-5580-7089-b200-4ecf1d64a0c7"}',NULL);
INSERT INTO "audit" VALUES(47,'01a2a6c5-55c1-7431-bf8e-7a09f3fb531f','01a2a6c5-5580-7089-b200-4ecf1d64a0c7',NULL,'01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'contest.update','{"id":"01a2a6c5-5580-7089-b200-4ecf1d64a0c7","name":"Closed","visibleFrom":"2026-05-06T09:00:00Z","openFrom":"2026-05-07T08:00:00Z","openTo":"2026-05-07T14:00:00Z","bonusTimeStart":"2026-05-07T08:35:00Z","bonusTimeEnd":"2026-05-07T08:43:20Z","bonusPerMarking":3,"organisationId":"01a2a6c5-549b-731a-8db8-8a011560a158","organisationName":"Forest Club"}','{"id":"01a2a6c5-5580-7089-b200-4ecf1d64a0c7","name":"Closed","visibleFrom":"2026-05-06T09:00:00Z","openFrom":"2026-05-07T08:00:00Z","openTo":"2026-05-07T09:00:00Z","bonusTimeStart":"2026-05-07T08:35:00Z","bonusTimeEnd":"2026-05-07T08:43:20Z","bonusPerMarking":3,"organisationId":"01a2a6c5-549b-731a-8db8-8a011560a158","organisationName":"Forest Club"}',NULL);
INSERT INTO "audit" VALUES(48,'01a2a6c5-55cc-73f4-ac5b-cdc773a7ad11','01a2a6c5-54a6-7469-b399-d43ff526fb14','01a2a6c5-55cb-71df-9321-ac5dd235a2d6','01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'team.create','null','{"id":"01a2a6c5-55cb-71df-9321-ac5dd235a2d6","number":3,"name":"Kati","memberNames":"Kati","contestClassId":"01a2a6c5-54a9-788c-b2fb-05a08b8a1fb3","contestClassName":"Open","startDT":"2026-05-07T09:00:00Z","finishDT":null,"score":0,"bonus":0,"penalty":0,"finalScore":0,"status":null,"categories":[]}',NULL);
INSERT INTO "audit" VALUES(49,'01a2a6c5-55cc-7fa6-bee8-6bb17aab5e2b','01a2a6c5-54a6-7469-b399-d43ff526fb14','01a2a6c5-55cb-7eaf-a616-56a0684ad63d','01a2a6c5-549a-781e-b8f8-3befebcccfc7',1778144400,'team.create','null','{"id":"01a2a6c5-55cb-7eaf-a616-56a0684ad63d","number":4,"name":"Mart","memberNames":"Mart","contestClassId":"01a2a6c5-54a9-788c-b2fb-05a08b8a1fb3","contestClassName":"Open","startDT":"2026-05-07T09:00:00Z","finishDT":null,"score":0,"bonus":0,"penalty":0,"finalScore":0,"status":null,"categories":[]}',NULL);
CREATE TABLE challenge_awards (
    participant_id TEXT NOT NULL REFERENCES challenge_participants ON DELETE CASCADE,
    badge_id       TEXT NOT NULL REFERENCES challenge_badges ON DELETE CASCADE,
    awarded_at     INTEGER NOT NULL,
    told           INTEGER NOT NULL DEFAULT 0,  -- it has been among a report's newBadges
    PRIMARY KEY (participant_id, badge_id)
) STRICT, WITHOUT ROWID;
CREATE TABLE challenge_badges (
    id           TEXT PRIMARY KEY,
    challenge_id TEXT NOT NULL REFERENCES challenges ON DELETE CASCADE,
    name         TEXT NOT NULL,
    tier_id      TEXT
) STRICT;
INSERT INTO "challenge_badges" VALUES('01a2a6c5-54e7-7ad1-840b-8f9566e00387','01a2a6c5-54d3-7e9e-b689-f3dfc559719f','Medal',NULL);
CREATE TABLE challenge_blocks (
    challenge_id TEXT NOT NULL REFERENCES challenges ON DELETE CASCADE,
    place        BLOB NOT NULL,
    size         INTEGER NOT NULL,
    PRIMARY KEY (challenge_id, place)
) STRICT, WITHOUT ROWID;
INSERT INTO "challenge_blocks" VALUES('01a2a6c5-54d3-7e9e-b689-f3dfc559719f',X'',1);
CREATE TABLE challenge_grants (
    token_hash     TEXT NOT NULL REFERENCES challenge_tokens ON DELETE CASCADE,
    participant_id TEXT NOT NULL REFERENCES challenge_participants ON DELETE CASCADE,
    PRIMARY KEY (token_hash, participant_id)
) STRICT, WITHOUT ROWID;
INSERT INTO "challenge_grants" VALUES('fc8adeb8d2f7827f91b61adb7a1e5c06b4797df61b87434f288de55e7190d6e8','01a2a6c5-54d7-796d-9394-a433498f27f7');
CREATE TABLE challenge_images (
    badge_id     TEXT PRIMARY KEY REFERENCES challenge_badges ON DELETE CASCADE,
    content_type TEXT NOT NULL,
    content      BLOB NOT NULL
) STRICT;
INSERT INTO "challenge_images" VALUES('01a2a6c5-54e7-7ad1-840b-8f9566e00387','image/svg+xml',X'3C73766720786D6C6E733D22687474703A2F2F7777772E77332E6F72672F323030302F737667222076696577426F783D2230203020382038223E3C636972636C652063783D2234222063793D22342220723D2234222066696C6C3D227465616C222F3E3C2F7376673E');
CREATE TABLE challenge_invites (
    token        TEXT PRIMARY KEY,
    challenge_id TEXT NOT NULL REFERENCES challenges ON DELETE CASCADE,
    max_uses     INTEGER,
    expires_at   INTEGER,
    uses         INTEGER NOT NULL
) STRICT;
CREATE TABLE challenge_participants (
    id           TEXT PRIMARY KEY,
    challenge_id TEXT NOT NULL REFERENCES challenges ON DELETE CASCADE,
    callsign     TEXT NOT NULL,
    callsign_key TEXT NOT NULL,
    user_id      TEXT REFERENCES users ON DELETE CASCADE,
    joined_at    INTEGER NOT NULL,
    place        BLOB NOT NULL,     -- sorts in the leaderboard's order: see challenges/ranks.py
    goals_json   TEXT NOT NULL,
    value        REAL NOT NULL,
    score        REAL NOT NULL,
    completed_at INTEGER,
    qso_count    INTEGER NOT NULL,
    last_qso_at  INTEGER,
    stale        INTEGER NOT NULL,  -- has to be worked out again from the source contests
    UNIQUE (callsign_key, challenge_id),
    UNIQUE (challenge_id, place)
) STRICT;
INSERT INTO "challenge_participants" VALUES('01a2a6c5-54d7-796d-9394-a433498f27f7','01a2a6c5-54d3-7e9e-b689-f3dfc559719f','Mari','mari','01a2a6c5-54b5-7061-89c5-bc05f792eefc',1778144400,X'7FFFFFFFFFFFD1200EE18E4A64000000000002','[]',12.0,12.0,NULL,0,NULL,0);
CREATE TABLE challenge_snapshots (
    challenge_id TEXT PRIMARY KEY REFERENCES challenges ON DELETE CASCADE,
    json         BLOB NOT NULL
) STRICT;
CREATE TABLE challenge_sources (
    contest_id   TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    challenge_id TEXT NOT NULL REFERENCES challenges ON DELETE CASCADE,
    PRIMARY KEY (contest_id, challenge_id)
) STRICT, WITHOUT ROWID;
INSERT INTO "challenge_sources" VALUES('01a2a6c5-54a6-7469-b399-d43ff526fb14','01a2a6c5-54d3-7e9e-b689-f3dfc559719f');
CREATE TABLE challenge_tokens (
    hash         TEXT PRIMARY KEY,
    callsign_key TEXT NOT NULL,
    device_name  TEXT,
    created_at   INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
INSERT INTO "challenge_tokens" VALUES('fc8adeb8d2f7827f91b61adb7a1e5c06b4797df61b87434f288de55e7190d6e8','mari',NULL,1778144400);
CREATE TABLE challenges (
    id                 TEXT PRIMARY KEY,
    name               TEXT NOT NULL,
    description        TEXT NOT NULL,
    author             TEXT,
    category           TEXT NOT NULL,
    type               TEXT NOT NULL,
    enabled            INTEGER NOT NULL,
    ends_at            INTEGER,           -- from the configuration, for filtering
    created_at         INTEGER NOT NULL,
    updated_at         INTEGER NOT NULL,
    changed_at         INTEGER NOT NULL,  -- the leaderboard's last change
    version            INTEGER NOT NULL,
    ended_at           INTEGER,           -- set together with its snapshot
    participants       INTEGER NOT NULL,
    revision           INTEGER NOT NULL,
    top_revision       INTEGER NOT NULL,  -- the last change that the live channel shows
    structure_revision INTEGER NOT NULL,  -- the last change that only a snapshot frame can tell
    configuration_json TEXT NOT NULL      -- as it was sent
) STRICT;
INSERT INTO "challenges" VALUES('01a2a6c5-54d3-7e9e-b689-f3dfc559719f','Summer hunt','Find them all',NULL,'club','cumulative',1,NULL,1778144400,1778144400,1778144400,1,NULL,1,4,4,4,'{"goals":{"targetValue":99},"tiers":[{"id":"half","name":"Half","threshold":2},{"id":"all","name":"All","threshold":4}],"sourceContests":["01a2a6c5-54a6-7469-b399-d43ff526fb14"]}');
CREATE TABLE checkpoints (
    id         TEXT PRIMARY KEY,
    contest_id TEXT NOT NULL REFERENCES contests,
    cpid       TEXT NOT NULL,  -- the QR text
    code       TEXT NOT NULL,
    kind       INTEGER NOT NULL CHECK (kind BETWEEN 1 AND 4),
    score      INTEGER NOT NULL,
    lat        TEXT,
    lon        TEXT,
    UNIQUE (contest_id, cpid),
    UNIQUE (contest_id, id)
) STRICT;
INSERT INTO "checkpoints" VALUES('01a2a6c5-54ab-70a5-943d-c8383bd8fc9c','01a2a6c5-54a6-7469-b399-d43ff526fb14','QR-S','S',3,0,'58.71234','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-54ad-77d4-bbbf-94832cd16cef','01a2a6c5-54a6-7469-b399-d43ff526fb14','QR-F','F',2,0,'58.71234','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-54af-79a8-8774-154ee9531f1b','01a2a6c5-54a6-7469-b399-d43ff526fb14','QR-Kx31','Kx31',1,10,'58.72345','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-54b1-7af4-8a5a-79ac2f3ab82d','01a2a6c5-54a6-7469-b399-d43ff526fb14','QR-Kx42','Kx42',1,20,'58.73456','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-54b3-7f1f-ab2b-968760c7d5c0','01a2a6c5-54a6-7469-b399-d43ff526fb14','QR-Kx53','Kx53',1,30,'58.74567','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-54ed-7d30-99eb-46d8642ade71','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','QR-S','S',3,0,'59.4000','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-54ef-70e5-890a-43864e662c59','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','QR-F','F',2,0,'59.4000','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-54f1-7bf3-a1c5-025133ee2444','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','QR-31','31',1,10,'59.4010','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-54f2-7614-add8-7ac571bddfef','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','QR-42','42',1,20,'59.4020','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-54f4-745d-8c49-06d89cfa9b16','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','QR-53','53',1,30,'59.4500','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-54f5-7d5b-b1f4-0be8b32bf289','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','QR-W','W',4,5,'59.4005','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-5538-7002-ad83-a22ce79a3d8a','01a2a6c5-5535-7c9d-8538-c0389e05128d','QR-S','S',3,0,'59.4000','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-5539-776b-ab01-82056e79c0d1','01a2a6c5-5535-7c9d-8538-c0389e05128d','QR-F','F',2,0,'59.4000','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-553b-7f07-824d-ff279a0a7221','01a2a6c5-5535-7c9d-8538-c0389e05128d','QR-31','31',1,10,'59.4010','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-553c-78b5-a88b-3be62d02dcb5','01a2a6c5-5535-7c9d-8538-c0389e05128d','QR-42','42',1,20,'59.4020','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-553e-764a-abc4-b44711877b83','01a2a6c5-5535-7c9d-8538-c0389e05128d','QR-53','53',1,30,'59.4500','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-553f-7ebb-9d4c-998358e99e15','01a2a6c5-5535-7c9d-8538-c0389e05128d','QR-W','W',4,5,'59.4005','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-5583-774d-af5f-b1b805d9f098','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','QR-S','S',3,0,'59.4000','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-5585-7bbc-a20f-2b981fc9d38f','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','QR-F','F',2,0,'59.4000','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-5586-7e4f-ba96-7ba0cdbd1353','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','QR-31','31',1,10,'59.4010','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-5588-75a9-9c19-9fd6a25ae4fd','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','QR-42','42',1,20,'59.4020','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-5589-7f40-86c1-bf975f1af65f','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','QR-53','53',1,30,'59.4500','24.7000');
INSERT INTO "checkpoints" VALUES('01a2a6c5-558b-717f-8d18-0c54dde601ee','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','QR-W','W',4,5,'59.4005','24.7000');
CREATE TABLE classes (
    id                    TEXT PRIMARY KEY,
    contest_id            TEXT NOT NULL REFERENCES contests,
    name                  TEXT NOT NULL,
    order_nr              INTEGER NOT NULL,
    duration              INTEGER NOT NULL,
    max_duration          INTEGER,
    over_duration_unit    INTEGER NOT NULL,
    over_duration_penalty INTEGER NOT NULL,
    UNIQUE (contest_id, id)
) STRICT;
INSERT INTO "classes" VALUES('01a2a6c5-54a9-788c-b2fb-05a08b8a1fb3','01a2a6c5-54a6-7469-b399-d43ff526fb14','Open',1,3600,7200,60,1);
INSERT INTO "classes" VALUES('01a2a6c5-54ec-7c66-85dd-77ee9015d33b','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','Open',1,3600,7200,60,1);
INSERT INTO "classes" VALUES('01a2a6c5-552a-7521-92b5-2bc34f7127ff','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','Short',1,3600,7200,60,1);
INSERT INTO "classes" VALUES('01a2a6c5-5537-7b9d-9ccf-78bb1baca240','01a2a6c5-5535-7c9d-8538-c0389e05128d','Open',1,3600,7200,60,1);
INSERT INTO "classes" VALUES('01a2a6c5-5570-7e71-97ef-9a38e957d305','01a2a6c5-5535-7c9d-8538-c0389e05128d','Short',1,3600,7200,60,1);
INSERT INTO "classes" VALUES('01a2a6c5-5581-7c59-b3c6-68742488a199','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','Open',1,3600,7200,60,1);
INSERT INTO "classes" VALUES('01a2a6c5-55b7-7db1-a77a-79eac86ade4e','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','Short',1,3600,7200,60,1);
CREATE TABLE contests (
    id                 TEXT PRIMARY KEY,
    organisation_id    TEXT NOT NULL REFERENCES organisations,
    name               TEXT NOT NULL,
    visible_from       INTEGER NOT NULL,
    open_from          INTEGER NOT NULL,
    open_to            INTEGER NOT NULL,
    bonus_start        INTEGER,
    bonus_end          INTEGER,
    bonus_per_marking  INTEGER NOT NULL,
    time_zone          TEXT NOT NULL,
    self_registration  INTEGER NOT NULL,
    server_clock       INTEGER NOT NULL,
    reveal_at          INTEGER,
    was_revealed       INTEGER NOT NULL,  -- the QR texts were public before a later change hid them again
    freeze_at          INTEGER,           -- as the organiser set it
    freeze_from        INTEGER,           -- when it takes effect: never before it was set
    frozen_revision    INTEGER,           -- set while the frozen_* tables hold the public's copy
    frozen_closed      INTEGER NOT NULL,  -- whether the contest had closed when it froze
    revision           INTEGER NOT NULL,
    structure_revision INTEGER NOT NULL,  -- the last change that only a snapshot can tell
    header_revision    INTEGER NOT NULL,  -- the last change that the public sees even while frozen
    notice_revision    INTEGER NOT NULL   -- the last change to what waits for an organiser
) STRICT;
INSERT INTO "contests" VALUES('01a2a6c5-54a6-7469-b399-d43ff526fb14','01a2a6c5-549b-731a-8db8-8a011560a158','Spring Rogaine',1778058000,1778140800,1778162400,NULL,NULL,0,'UTC',1,0,NULL,0,NULL,NULL,NULL,0,14,6,0,9);
INSERT INTO "contests" VALUES('01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-549b-731a-8db8-8a011560a158','Running',1778058000,1778140800,1778162400,1778142900,1778143400,3,'UTC',1,0,NULL,0,NULL,NULL,NULL,0,28,24,0,23);
INSERT INTO "contests" VALUES('01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-549b-731a-8db8-8a011560a158','Frozen',1778058000,1778140800,1778162400,1778142900,1778143400,3,'UTC',1,0,NULL,0,1778144400,1778144400,29,0,30,29,29,23);
INSERT INTO "contests" VALUES('01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-549b-731a-8db8-8a011560a158','Closed',1778058000,1778140800,1778144400,1778142900,1778143400,3,'UTC',1,0,NULL,0,NULL,NULL,NULL,0,29,29,29,23);
CREATE TABLE frozen_classes (
    id                    TEXT PRIMARY KEY,
    contest_id            TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    name                  TEXT NOT NULL,
    order_nr              INTEGER NOT NULL,
    duration              INTEGER NOT NULL,
    max_duration          INTEGER,
    over_duration_unit    INTEGER NOT NULL,
    over_duration_penalty INTEGER NOT NULL
) STRICT;
INSERT INTO "frozen_classes" VALUES('01a2a6c5-5537-7b9d-9ccf-78bb1baca240','01a2a6c5-5535-7c9d-8538-c0389e05128d','Open',1,3600,7200,60,1);
INSERT INTO "frozen_classes" VALUES('01a2a6c5-5570-7e71-97ef-9a38e957d305','01a2a6c5-5535-7c9d-8538-c0389e05128d','Short',1,3600,7200,60,1);
CREATE TABLE frozen_markings (
    contest_id    TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    revision      INTEGER NOT NULL,
    seq           INTEGER NOT NULL,
    id            TEXT NOT NULL,
    team_id       TEXT NOT NULL,
    team_name     TEXT NOT NULL,
    dt            INTEGER NOT NULL,
    score         INTEGER NOT NULL,
    kind          INTEGER NOT NULL,
    checkpoint_id TEXT NOT NULL,
    PRIMARY KEY (contest_id, revision, seq)
) STRICT, WITHOUT ROWID;
INSERT INTO "frozen_markings" VALUES('01a2a6c5-5535-7c9d-8538-c0389e05128d',9,20,'01a2a6c5-5544-7786-98ae-b4a9af5793ef','01a2a6c5-5543-7f8d-9a45-6aa5001ca063','Outside the race',1778142600,0,3,'01a2a6c5-5538-7002-ad83-a22ce79a3d8a');
INSERT INTO "frozen_markings" VALUES('01a2a6c5-5535-7c9d-8538-c0389e05128d',10,21,'01a2a6c5-5546-7dd9-919c-74b7f70376be','01a2a6c5-5543-7f8d-9a45-6aa5001ca063','Outside the race',1778141400,10,1,'01a2a6c5-553b-7f07-824d-ff279a0a7221');
INSERT INTO "frozen_markings" VALUES('01a2a6c5-5535-7c9d-8538-c0389e05128d',10,22,'01a2a6c5-5546-7189-bdeb-55769f7f2373','01a2a6c5-5543-7f8d-9a45-6aa5001ca063','Outside the race',1778144300,30,1,'01a2a6c5-553e-764a-abc4-b44711877b83');
INSERT INTO "frozen_markings" VALUES('01a2a6c5-5535-7c9d-8538-c0389e05128d',11,23,'01a2a6c5-5548-7fe5-a747-e1082d1efb2d','01a2a6c5-5543-7f8d-9a45-6aa5001ca063','Outside the race',1778143800,0,2,'01a2a6c5-5539-776b-ab01-82056e79c0d1');
INSERT INTO "frozen_markings" VALUES('01a2a6c5-5535-7c9d-8538-c0389e05128d',13,24,'01a2a6c5-554d-72ed-b209-34734c75f48a','01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','Two phones',1778142600,0,3,'01a2a6c5-5538-7002-ad83-a22ce79a3d8a');
INSERT INTO "frozen_markings" VALUES('01a2a6c5-5535-7c9d-8538-c0389e05128d',13,25,'01a2a6c5-554d-7ccb-9c3a-eb0af0754b15','01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','Two phones',1778143300,10,1,'01a2a6c5-553b-7f07-824d-ff279a0a7221');
INSERT INTO "frozen_markings" VALUES('01a2a6c5-5535-7c9d-8538-c0389e05128d',13,26,'01a2a6c5-554d-7095-96d4-0e9b36af79ec','01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','Two phones',1778143500,20,1,'01a2a6c5-553c-78b5-a88b-3be62d02dcb5');
INSERT INTO "frozen_markings" VALUES('01a2a6c5-5535-7c9d-8538-c0389e05128d',14,27,'01a2a6c5-5554-7927-a0d2-003dab7db168','01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','Two phones',1778143200,0,1,'01a2a6c5-553c-78b5-a88b-3be62d02dcb5');
INSERT INTO "frozen_markings" VALUES('01a2a6c5-5535-7c9d-8538-c0389e05128d',14,28,'01a2a6c5-5554-7b4c-85a2-7b18a3ba1e41','01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','Two phones',1778144340,0,2,'01a2a6c5-5539-776b-ab01-82056e79c0d1');
INSERT INTO "frozen_markings" VALUES('01a2a6c5-5535-7c9d-8538-c0389e05128d',16,29,'01a2a6c5-555a-711f-a038-e1e833d54194','01a2a6c5-5558-735b-a515-a07811a96351','Late, on paper',1778140810,0,3,'01a2a6c5-5538-7002-ad83-a22ce79a3d8a');
INSERT INTO "frozen_markings" VALUES('01a2a6c5-5535-7c9d-8538-c0389e05128d',16,30,'01a2a6c5-555a-721c-ada4-4e393442a7d1','01a2a6c5-5558-735b-a515-a07811a96351','Late, on paper',1778142400,30,1,'01a2a6c5-553e-764a-abc4-b44711877b83');
INSERT INTO "frozen_markings" VALUES('01a2a6c5-5535-7c9d-8538-c0389e05128d',16,31,'01a2a6c5-555a-79ac-ba07-e4221c9049e2','01a2a6c5-5558-735b-a515-a07811a96351','Late, on paper',1778144600,0,2,'01a2a6c5-5539-776b-ab01-82056e79c0d1');
INSERT INTO "frozen_markings" VALUES('01a2a6c5-5535-7c9d-8538-c0389e05128d',19,32,'01a2a6c5-5562-77a3-9295-91c2db0e93fa','01a2a6c5-5560-766a-812f-02e84e98ce67','Typed in',1778144400,0,3,'01a2a6c5-5538-7002-ad83-a22ce79a3d8a');
INSERT INTO "frozen_markings" VALUES('01a2a6c5-5535-7c9d-8538-c0389e05128d',20,33,'01a2a6c5-5564-7de1-8b17-9eb8b2c5d82e','01a2a6c5-5560-766a-812f-02e84e98ce67','Typed in',1778144400,10,1,'01a2a6c5-553b-7f07-824d-ff279a0a7221');
INSERT INTO "frozen_markings" VALUES('01a2a6c5-5535-7c9d-8538-c0389e05128d',26,34,'01a2a6c5-5576-73ff-913d-6470a9def479','01a2a6c5-5574-7553-a7bf-e74439bf5112','Alone in its class',1778144400,0,3,'01a2a6c5-5538-7002-ad83-a22ce79a3d8a');
INSERT INTO "frozen_markings" VALUES('01a2a6c5-5535-7c9d-8538-c0389e05128d',27,35,'01a2a6c5-5577-75ff-884f-3da8fc2272eb','01a2a6c5-5574-7553-a7bf-e74439bf5112','Alone in its class',1778144400,20,1,'01a2a6c5-553c-78b5-a88b-3be62d02dcb5');
INSERT INTO "frozen_markings" VALUES('01a2a6c5-5535-7c9d-8538-c0389e05128d',28,36,'01a2a6c5-5579-7cc2-8526-1bee290c365b','01a2a6c5-5574-7553-a7bf-e74439bf5112','Alone in its class',1778144400,0,2,'01a2a6c5-5539-776b-ab01-82056e79c0d1');
CREATE TABLE frozen_teams (
    id               TEXT PRIMARY KEY,
    contest_id       TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    class_id         TEXT NOT NULL,
    number           INTEGER NOT NULL,
    name             TEXT NOT NULL,
    member_names     TEXT NOT NULL,
    join_code        TEXT NOT NULL,
    created_at       INTEGER NOT NULL,
    start_dt         INTEGER,
    finish_dt        INTEGER,
    score            INTEGER NOT NULL,
    bonus            INTEGER NOT NULL,
    penalty          INTEGER NOT NULL,
    final_score      INTEGER NOT NULL,
    set_status       TEXT,
    status_reason    TEXT,
    categories_json  TEXT NOT NULL,
    revision         INTEGER NOT NULL,
    profile_revision INTEGER NOT NULL
) STRICT;
INSERT INTO "frozen_teams" VALUES('01a2a6c5-5543-7f8d-9a45-6aa5001ca063','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5537-7b9d-9ccf-78bb1baca240',1,'Outside the race','Mari; Jüri','R5D2H5V5',1778144400,1778142600,1778143800,40,0,0,40,NULL,NULL,'[]',11,9);
INSERT INTO "frozen_teams" VALUES('01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5537-7b9d-9ccf-78bb1baca240',2,'Two phones','Mari; Jüri','94WHQ8B3',1778144400,1778142600,1778144340,30,3,0,33,NULL,NULL,'[]',14,13);
INSERT INTO "frozen_teams" VALUES('01a2a6c5-5558-735b-a515-a07811a96351','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5537-7b9d-9ccf-78bb1baca240',3,'Late, on paper','Mari; Jüri','9YZBERPE',1778144400,1778140810,1778144600,30,0,6,24,NULL,NULL,'[]',17,16);
INSERT INTO "frozen_teams" VALUES('01a2a6c5-5560-766a-812f-02e84e98ce67','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5537-7b9d-9ccf-78bb1baca240',4,'Typed in','Mari; Jüri','V9T3GS6M',1778144400,1778144400,NULL,99,0,0,99,NULL,NULL,'[]',21,21);
INSERT INTO "frozen_teams" VALUES('01a2a6c5-556c-792c-9bd4-4a7f276e6cc9','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5537-7b9d-9ccf-78bb1baca240',5,'Never started','Mari; Jüri','3R3PE2RQ',1778144400,NULL,NULL,0,0,0,0,NULL,NULL,'[]',22,22);
INSERT INTO "frozen_teams" VALUES('01a2a6c5-5574-7553-a7bf-e74439bf5112','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5570-7e71-97ef-9a38e957d305',6,'Alone in its class','Mari; Jüri','QD8NATVF',1778144400,1778144400,1778144400,20,0,0,20,NULL,NULL,'[]',28,26);
CREATE TABLE lobbies (
    id               TEXT PRIMARY KEY,
    instructor_id    TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    code             TEXT NOT NULL UNIQUE,
    max_participants INTEGER NOT NULL,
    duration         INTEGER,
    class_id         TEXT,  -- outlives its class, so that a start can tell that the race is gone
    created_at       INTEGER NOT NULL,
    started_at       INTEGER,
    ended_at         INTEGER,
    ended_by         TEXT CHECK (ended_by IN ('instructor', 'system')),
    revision         INTEGER NOT NULL
) STRICT;
INSERT INTO "lobbies" VALUES('01a2a6c5-55c2-7c18-b9ac-63c7ab48fbc8','01a2a6c5-549a-781e-b8f8-3befebcccfc7','NWKMMF',10,3600,'01a2a6c5-54a9-788c-b2fb-05a08b8a1fb3',1778144400,1778144400,NULL,NULL,5);
CREATE TABLE lobby_events (
    lobby_id TEXT NOT NULL REFERENCES lobbies ON DELETE CASCADE,
    revision INTEGER NOT NULL,
    payload  BLOB NOT NULL,
    last_for TEXT,  -- the participant whose sockets close after it
    PRIMARY KEY (lobby_id, revision)
) STRICT;
INSERT INTO "lobby_events" VALUES('01a2a6c5-55c2-7c18-b9ac-63c7ab48fbc8',1,X'7B2274797065223A227061727469636970616E745F6A6F696E6564222C2264617461223A7B227061727469636970616E74223A7B226964223A2230316132613663352D353563342D376238622D383931392D343932646535663539353432222C22646973706C61795F6E616D65223A224B617469222C2269735F7265616479223A66616C73657D7D7D',NULL);
INSERT INTO "lobby_events" VALUES('01a2a6c5-55c2-7c18-b9ac-63c7ab48fbc8',2,X'7B2274797065223A227061727469636970616E745F6A6F696E6564222C2264617461223A7B227061727469636970616E74223A7B226964223A2230316132613663352D353563362D373962312D623439322D653663663033636232336339222C22646973706C61795F6E616D65223A224D617274222C2269735F7265616479223A66616C73657D7D7D',NULL);
INSERT INTO "lobby_events" VALUES('01a2a6c5-55c2-7c18-b9ac-63c7ab48fbc8',3,X'7B2274797065223A227061727469636970616E745F72656164795F6368616E676564222C2264617461223A7B227061727469636970616E74223A7B226964223A2230316132613663352D353563342D376238622D383931392D343932646535663539353432222C22646973706C61795F6E616D65223A224B617469222C2269735F7265616479223A747275657D7D7D',NULL);
INSERT INTO "lobby_events" VALUES('01a2a6c5-55c2-7c18-b9ac-63c7ab48fbc8',4,X'7B2274797065223A227061727469636970616E745F72656164795F6368616E676564222C2264617461223A7B227061727469636970616E74223A7B226964223A2230316132613663352D353563362D373962312D623439322D653663663033636232336339222C22646973706C61795F6E616D65223A224D617274222C2269735F7265616479223A747275657D7D7D',NULL);
INSERT INTO "lobby_events" VALUES('01a2a6c5-55c2-7c18-b9ac-63c7ab48fbc8',5,X'7B2274797065223A2273657373696F6E5F73746172746564222C2264617461223A7B2273657373696F6E223A7B226964223A2230316132613663352D353563322D376331382D623961632D363363376162343866626338222C22737461747573223A2272756E6E696E67222C22737461727465645F6174223A22323032362D30352D30375430393A30303A30305A227D7D7D',NULL);
CREATE TABLE lobby_messages (
    id             TEXT PRIMARY KEY,
    lobby_id       TEXT NOT NULL REFERENCES lobbies ON DELETE CASCADE,
    participant_id TEXT NOT NULL REFERENCES lobby_participants ON DELETE CASCADE,
    content        TEXT NOT NULL,
    created_at     INTEGER NOT NULL
) STRICT;
CREATE TABLE lobby_participants (
    id            TEXT PRIMARY KEY,
    lobby_id      TEXT NOT NULL REFERENCES lobbies ON DELETE CASCADE,
    name          TEXT NOT NULL,
    name_key      TEXT NOT NULL,     -- the name without its case and padding
    token_hash    TEXT NOT NULL UNIQUE,
    joined_at     INTEGER NOT NULL,
    is_ready      INTEGER NOT NULL,
    left_at       INTEGER,
    team_id       TEXT REFERENCES teams ON DELETE SET NULL,
    user_team_id  TEXT REFERENCES user_teams ON DELETE SET NULL,
    was_stopped   INTEGER NOT NULL,  -- the lobby's end stopped their clock, so nobody has seen them finish
    checked_in_at INTEGER
) STRICT;
INSERT INTO "lobby_participants" VALUES('01a2a6c5-55c4-7b8b-8919-492de5f59542','01a2a6c5-55c2-7c18-b9ac-63c7ab48fbc8','Kati','kati','72f6ab65acadf20682429047169b353dc789f080a1c1699c66fd6674468bab0b',1778144400,1,NULL,'01a2a6c5-55cb-71df-9321-ac5dd235a2d6','01a2a6c5-55cb-77a3-a26f-4b50336dac80',0,NULL);
INSERT INTO "lobby_participants" VALUES('01a2a6c5-55c6-79b1-b492-e6cf03cb23c9','01a2a6c5-55c2-7c18-b9ac-63c7ab48fbc8','Mart','mart','3f01cb48eb44cf6e614866ad41b8797fd71e4c300ebfda3e8c361a9477d421ad',1778144400,1,NULL,'01a2a6c5-55cb-7eaf-a616-56a0684ad63d','01a2a6c5-55cb-7109-a15a-ed51fef53a2e',0,NULL);
CREATE TABLE login_cookies (
    hash       TEXT PRIMARY KEY,
    user_id    TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    expires_at INTEGER NOT NULL
) STRICT;
CREATE TABLE markings (
    seq           INTEGER PRIMARY KEY,  -- the order of acceptance
    id            TEXT NOT NULL UNIQUE,
    contest_id    TEXT NOT NULL,
    team_id       TEXT NOT NULL REFERENCES teams,
    user_team_id  TEXT,
    checkpoint_id TEXT NOT NULL,
    dt            INTEGER NOT NULL,     -- the time that counts
    claimed_dt    INTEGER NOT NULL,
    received_at   INTEGER NOT NULL,
    clock_error   INTEGER,              -- how far the phone's clock was ahead; null if an organiser entered it
    lat           TEXT,
    lon           TEXT,
    score         INTEGER NOT NULL,
    marking_type  INTEGER NOT NULL,
    flags         TEXT NOT NULL,        -- separated by spaces
    revision      INTEGER NOT NULL,
    FOREIGN KEY (team_id, user_team_id) REFERENCES user_teams (team_id, id),
    FOREIGN KEY (contest_id, checkpoint_id) REFERENCES checkpoints (contest_id, id)
) STRICT;
INSERT INTO "markings" VALUES(1,'01a2a6c5-54c2-7a65-9706-eabe2870806d','01a2a6c5-54a6-7469-b399-d43ff526fb14','01a2a6c5-54b8-7405-a5c0-7798ff117b1b','01a2a6c5-54b9-7e96-9132-90cbf59151dd','01a2a6c5-54ab-70a5-943d-c8383bd8fc9c',1778143500,1778143500,1778144400,0,NULL,NULL,0,0,'delayed',9);
INSERT INTO "markings" VALUES(2,'01a2a6c5-54c2-7d21-805b-674096489ac1','01a2a6c5-54a6-7469-b399-d43ff526fb14','01a2a6c5-54b8-7405-a5c0-7798ff117b1b','01a2a6c5-54b9-7e96-9132-90cbf59151dd','01a2a6c5-54af-79a8-8774-154ee9531f1b',1778144100,1778144100,1778144400,0,'58.72399','25.98761',10,0,'far',9);
INSERT INTO "markings" VALUES(3,'01a2a6c5-54fb-7ba8-9767-aaf72f59fc65','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-54f9-7af6-b0bf-d6bd1a030886','01a2a6c5-54f9-721c-8f94-8ee22fbb80a1','01a2a6c5-54ed-7d30-99eb-46d8642ade71',1778142600,1778142600,1778144400,0,NULL,NULL,0,0,'delayed',9);
INSERT INTO "markings" VALUES(4,'01a2a6c5-54fd-7c2f-afa4-ddda121dd321','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-54f9-7af6-b0bf-d6bd1a030886','01a2a6c5-54f9-721c-8f94-8ee22fbb80a1','01a2a6c5-54f1-7bf3-a1c5-025133ee2444',1778141400,1778141400,1778144400,0,NULL,NULL,10,0,'',10);
INSERT INTO "markings" VALUES(5,'01a2a6c5-54fd-7d5b-885f-f1fc74612043','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-54f9-7af6-b0bf-d6bd1a030886','01a2a6c5-54f9-721c-8f94-8ee22fbb80a1','01a2a6c5-54f4-745d-8c49-06d89cfa9b16',1778144300,1778144300,1778144400,0,NULL,NULL,30,0,'',10);
INSERT INTO "markings" VALUES(6,'01a2a6c5-54ff-7b87-adce-f4bb7000f791','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-54f9-7af6-b0bf-d6bd1a030886','01a2a6c5-54f9-721c-8f94-8ee22fbb80a1','01a2a6c5-54ef-70e5-890a-43864e662c59',1778143800,1778143800,1778144400,0,NULL,NULL,0,0,'delayed fast',11);
INSERT INTO "markings" VALUES(7,'01a2a6c5-5504-7ad5-95da-6a74a5086ac2','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-5503-7dcc-be11-130a98612b77','01a2a6c5-5503-7502-83ac-fe4f18a87178','01a2a6c5-54ed-7d30-99eb-46d8642ade71',1778142600,1778142600,1778144400,0,NULL,NULL,0,0,'delayed',13);
INSERT INTO "markings" VALUES(8,'01a2a6c5-5505-77ab-ba43-e42af5b041d4','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-5503-7dcc-be11-130a98612b77','01a2a6c5-5503-7502-83ac-fe4f18a87178','01a2a6c5-54f1-7bf3-a1c5-025133ee2444',1778143300,1778143300,1778144400,0,NULL,NULL,10,0,'',13);
INSERT INTO "markings" VALUES(9,'01a2a6c5-5505-705b-8be4-5036c84b1272','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-5503-7dcc-be11-130a98612b77','01a2a6c5-5503-7502-83ac-fe4f18a87178','01a2a6c5-54f2-7614-add8-7ac571bddfef',1778143500,1778143500,1778144400,0,NULL,NULL,20,0,'',13);
INSERT INTO "markings" VALUES(10,'01a2a6c5-550c-780b-8a7f-eebecfe5f675','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-5503-7dcc-be11-130a98612b77','01a2a6c5-550b-7205-978b-3bee6eef2de4','01a2a6c5-54f2-7614-add8-7ac571bddfef',1778143200,1778143200,1778144400,0,NULL,NULL,0,0,'',14);
INSERT INTO "markings" VALUES(11,'01a2a6c5-550c-7202-9728-661b59205e3c','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-5503-7dcc-be11-130a98612b77','01a2a6c5-550b-7205-978b-3bee6eef2de4','01a2a6c5-54ef-70e5-890a-43864e662c59',1778144340,1778144340,1778144400,0,NULL,NULL,0,0,'',14);
INSERT INTO "markings" VALUES(12,'01a2a6c5-5513-7119-ac63-0952de534620','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-5511-763a-ad3b-087d9852f279',NULL,'01a2a6c5-54ed-7d30-99eb-46d8642ade71',1778140810,1778140810,1778144400,NULL,NULL,NULL,0,0,'',16);
INSERT INTO "markings" VALUES(13,'01a2a6c5-5513-76b0-b659-39d263bbbd7a','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-5511-763a-ad3b-087d9852f279',NULL,'01a2a6c5-54f4-745d-8c49-06d89cfa9b16',1778142400,1778142400,1778144400,NULL,NULL,NULL,30,0,'',16);
INSERT INTO "markings" VALUES(14,'01a2a6c5-5513-774c-9fe0-17d1dcbe0e3c','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-5511-763a-ad3b-087d9852f279',NULL,'01a2a6c5-54ef-70e5-890a-43864e662c59',1778144600,1778144600,1778144400,NULL,NULL,NULL,0,0,'',16);
INSERT INTO "markings" VALUES(15,'01a2a6c5-551c-7646-87cc-82d68dbd722b','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-551b-7483-8fe1-53f90df0a9ac','01a2a6c5-551b-7e0c-879a-46876b14fb92','01a2a6c5-54ed-7d30-99eb-46d8642ade71',1778144400,1778144400,1778144400,0,NULL,NULL,0,0,'',19);
INSERT INTO "markings" VALUES(16,'01a2a6c5-551e-757f-9830-9cf52a7274ca','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-551b-7483-8fe1-53f90df0a9ac','01a2a6c5-551b-7e0c-879a-46876b14fb92','01a2a6c5-54f1-7bf3-a1c5-025133ee2444',1778144400,1778144400,1778144400,0,NULL,NULL,10,0,'',20);
INSERT INTO "markings" VALUES(17,'01a2a6c5-5530-71a9-a708-cb19b1327cf6','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-552e-73dd-adff-bc62a5603a3e','01a2a6c5-552e-7297-92b2-6027a6cc092f','01a2a6c5-54ed-7d30-99eb-46d8642ade71',1778144400,1778144400,1778144400,0,NULL,NULL,0,0,'',26);
INSERT INTO "markings" VALUES(18,'01a2a6c5-5531-72c1-8162-9d42b2a96387','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-552e-73dd-adff-bc62a5603a3e','01a2a6c5-552e-7297-92b2-6027a6cc092f','01a2a6c5-54f2-7614-add8-7ac571bddfef',1778144400,1778144400,1778144400,0,NULL,NULL,20,0,'fast',27);
INSERT INTO "markings" VALUES(19,'01a2a6c5-5533-71e2-9197-a97770a0d400','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-552e-73dd-adff-bc62a5603a3e','01a2a6c5-552e-7297-92b2-6027a6cc092f','01a2a6c5-54ef-70e5-890a-43864e662c59',1778144400,1778144400,1778144400,0,NULL,NULL,0,0,'fast',28);
INSERT INTO "markings" VALUES(20,'01a2a6c5-5544-7786-98ae-b4a9af5793ef','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5543-7f8d-9a45-6aa5001ca063','01a2a6c5-5543-7298-a34c-f9faa7934154','01a2a6c5-5538-7002-ad83-a22ce79a3d8a',1778142600,1778142600,1778144400,0,NULL,NULL,0,0,'delayed',9);
INSERT INTO "markings" VALUES(21,'01a2a6c5-5546-7dd9-919c-74b7f70376be','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5543-7f8d-9a45-6aa5001ca063','01a2a6c5-5543-7298-a34c-f9faa7934154','01a2a6c5-553b-7f07-824d-ff279a0a7221',1778141400,1778141400,1778144400,0,NULL,NULL,10,0,'',10);
INSERT INTO "markings" VALUES(22,'01a2a6c5-5546-7189-bdeb-55769f7f2373','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5543-7f8d-9a45-6aa5001ca063','01a2a6c5-5543-7298-a34c-f9faa7934154','01a2a6c5-553e-764a-abc4-b44711877b83',1778144300,1778144300,1778144400,0,NULL,NULL,30,0,'',10);
INSERT INTO "markings" VALUES(23,'01a2a6c5-5548-7fe5-a747-e1082d1efb2d','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5543-7f8d-9a45-6aa5001ca063','01a2a6c5-5543-7298-a34c-f9faa7934154','01a2a6c5-5539-776b-ab01-82056e79c0d1',1778143800,1778143800,1778144400,0,NULL,NULL,0,0,'delayed fast',11);
INSERT INTO "markings" VALUES(24,'01a2a6c5-554d-72ed-b209-34734c75f48a','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','01a2a6c5-554c-7b6b-ae8f-cee9ae50c84b','01a2a6c5-5538-7002-ad83-a22ce79a3d8a',1778142600,1778142600,1778144400,0,NULL,NULL,0,0,'delayed',13);
INSERT INTO "markings" VALUES(25,'01a2a6c5-554d-7ccb-9c3a-eb0af0754b15','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','01a2a6c5-554c-7b6b-ae8f-cee9ae50c84b','01a2a6c5-553b-7f07-824d-ff279a0a7221',1778143300,1778143300,1778144400,0,NULL,NULL,10,0,'',13);
INSERT INTO "markings" VALUES(26,'01a2a6c5-554d-7095-96d4-0e9b36af79ec','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','01a2a6c5-554c-7b6b-ae8f-cee9ae50c84b','01a2a6c5-553c-78b5-a88b-3be62d02dcb5',1778143500,1778143500,1778144400,0,NULL,NULL,20,0,'',13);
INSERT INTO "markings" VALUES(27,'01a2a6c5-5554-7927-a0d2-003dab7db168','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','01a2a6c5-5552-70b0-aaaa-c81255201d66','01a2a6c5-553c-78b5-a88b-3be62d02dcb5',1778143200,1778143200,1778144400,0,NULL,NULL,0,0,'',14);
INSERT INTO "markings" VALUES(28,'01a2a6c5-5554-7b4c-85a2-7b18a3ba1e41','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','01a2a6c5-5552-70b0-aaaa-c81255201d66','01a2a6c5-5539-776b-ab01-82056e79c0d1',1778144340,1778144340,1778144400,0,NULL,NULL,0,0,'',14);
INSERT INTO "markings" VALUES(29,'01a2a6c5-555a-711f-a038-e1e833d54194','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5558-735b-a515-a07811a96351',NULL,'01a2a6c5-5538-7002-ad83-a22ce79a3d8a',1778140810,1778140810,1778144400,NULL,NULL,NULL,0,0,'',16);
INSERT INTO "markings" VALUES(30,'01a2a6c5-555a-721c-ada4-4e393442a7d1','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5558-735b-a515-a07811a96351',NULL,'01a2a6c5-553e-764a-abc4-b44711877b83',1778142400,1778142400,1778144400,NULL,NULL,NULL,30,0,'',16);
INSERT INTO "markings" VALUES(31,'01a2a6c5-555a-79ac-ba07-e4221c9049e2','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5558-735b-a515-a07811a96351',NULL,'01a2a6c5-5539-776b-ab01-82056e79c0d1',1778144600,1778144600,1778144400,NULL,NULL,NULL,0,0,'',16);
INSERT INTO "markings" VALUES(32,'01a2a6c5-5562-77a3-9295-91c2db0e93fa','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5560-766a-812f-02e84e98ce67','01a2a6c5-5560-70cf-bfff-f9f9430869eb','01a2a6c5-5538-7002-ad83-a22ce79a3d8a',1778144400,1778144400,1778144400,0,NULL,NULL,0,0,'',19);
INSERT INTO "markings" VALUES(33,'01a2a6c5-5564-7de1-8b17-9eb8b2c5d82e','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5560-766a-812f-02e84e98ce67','01a2a6c5-5560-70cf-bfff-f9f9430869eb','01a2a6c5-553b-7f07-824d-ff279a0a7221',1778144400,1778144400,1778144400,0,NULL,NULL,10,0,'',20);
INSERT INTO "markings" VALUES(34,'01a2a6c5-5576-73ff-913d-6470a9def479','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5574-7553-a7bf-e74439bf5112','01a2a6c5-5574-768a-be16-11cc6bf8f35a','01a2a6c5-5538-7002-ad83-a22ce79a3d8a',1778144400,1778144400,1778144400,0,NULL,NULL,0,0,'',26);
INSERT INTO "markings" VALUES(35,'01a2a6c5-5577-75ff-884f-3da8fc2272eb','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5574-7553-a7bf-e74439bf5112','01a2a6c5-5574-768a-be16-11cc6bf8f35a','01a2a6c5-553c-78b5-a88b-3be62d02dcb5',1778144400,1778144400,1778144400,0,NULL,NULL,20,0,'fast',27);
INSERT INTO "markings" VALUES(36,'01a2a6c5-5579-7cc2-8526-1bee290c365b','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5574-7553-a7bf-e74439bf5112','01a2a6c5-5574-768a-be16-11cc6bf8f35a','01a2a6c5-5539-776b-ab01-82056e79c0d1',1778144400,1778144400,1778144400,0,NULL,NULL,0,0,'fast',28);
INSERT INTO "markings" VALUES(37,'01a2a6c5-557d-7719-8c86-ab57edd5660c','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5560-766a-812f-02e84e98ce67','01a2a6c5-5560-70cf-bfff-f9f9430869eb','01a2a6c5-553e-764a-abc4-b44711877b83',1778144400,1778144400,1778144400,0,NULL,NULL,30,0,'fast',30);
INSERT INTO "markings" VALUES(38,'01a2a6c5-5591-7b4d-8329-2aa4566b0de4','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-558f-785a-b7be-53aa93f1fa5c','01a2a6c5-558f-72ed-802f-57b44934a1e5','01a2a6c5-5583-774d-af5f-b1b805d9f098',1778142600,1778142600,1778144400,0,NULL,NULL,0,0,'delayed',9);
INSERT INTO "markings" VALUES(39,'01a2a6c5-5593-7167-809c-73e228d444b5','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-558f-785a-b7be-53aa93f1fa5c','01a2a6c5-558f-72ed-802f-57b44934a1e5','01a2a6c5-5586-7e4f-ba96-7ba0cdbd1353',1778141400,1778141400,1778144400,0,NULL,NULL,10,0,'',10);
INSERT INTO "markings" VALUES(40,'01a2a6c5-5593-7590-9614-2d6e88c1f943','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-558f-785a-b7be-53aa93f1fa5c','01a2a6c5-558f-72ed-802f-57b44934a1e5','01a2a6c5-5589-7f40-86c1-bf975f1af65f',1778144300,1778144300,1778144400,0,NULL,NULL,30,0,'',10);
INSERT INTO "markings" VALUES(41,'01a2a6c5-5595-7101-ac39-cf8b7e7ebe7f','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-558f-785a-b7be-53aa93f1fa5c','01a2a6c5-558f-72ed-802f-57b44934a1e5','01a2a6c5-5585-7bbc-a20f-2b981fc9d38f',1778143800,1778143800,1778144400,0,NULL,NULL,0,0,'delayed fast',11);
INSERT INTO "markings" VALUES(42,'01a2a6c5-559a-7785-8f50-5dfec9870a4f','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-5599-7f38-89fb-d33e9786ab34','01a2a6c5-5599-7f65-9056-e74de53a3954','01a2a6c5-5583-774d-af5f-b1b805d9f098',1778142600,1778142600,1778144400,0,NULL,NULL,0,0,'delayed',13);
INSERT INTO "markings" VALUES(43,'01a2a6c5-559a-7572-99dd-2cb1e5337b59','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-5599-7f38-89fb-d33e9786ab34','01a2a6c5-5599-7f65-9056-e74de53a3954','01a2a6c5-5586-7e4f-ba96-7ba0cdbd1353',1778143300,1778143300,1778144400,0,NULL,NULL,10,0,'',13);
INSERT INTO "markings" VALUES(44,'01a2a6c5-559a-7424-ae37-2b6ce4a65338','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-5599-7f38-89fb-d33e9786ab34','01a2a6c5-5599-7f65-9056-e74de53a3954','01a2a6c5-5588-75a9-9c19-9fd6a25ae4fd',1778143500,1778143500,1778144400,0,NULL,NULL,20,0,'',13);
INSERT INTO "markings" VALUES(45,'01a2a6c5-55a1-72cc-9bab-3365333de6c6','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-5599-7f38-89fb-d33e9786ab34','01a2a6c5-559f-7322-98c4-73031ac834af','01a2a6c5-5588-75a9-9c19-9fd6a25ae4fd',1778143200,1778143200,1778144400,0,NULL,NULL,0,0,'',14);
INSERT INTO "markings" VALUES(46,'01a2a6c5-55a1-73b9-b0e9-c9ec47016ac8','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-5599-7f38-89fb-d33e9786ab34','01a2a6c5-559f-7322-98c4-73031ac834af','01a2a6c5-5585-7bbc-a20f-2b981fc9d38f',1778144340,1778144340,1778144400,0,NULL,NULL,0,0,'',14);
INSERT INTO "markings" VALUES(47,'01a2a6c5-55a6-7158-9302-44a4248e5fb3','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-55a5-75be-9c3e-ec5c4cf140cd',NULL,'01a2a6c5-5583-774d-af5f-b1b805d9f098',1778140810,1778140810,1778144400,NULL,NULL,NULL,0,0,'',16);
INSERT INTO "markings" VALUES(48,'01a2a6c5-55a6-7a7a-a5b2-18a87f3616df','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-55a5-75be-9c3e-ec5c4cf140cd',NULL,'01a2a6c5-5589-7f40-86c1-bf975f1af65f',1778142400,1778142400,1778144400,NULL,NULL,NULL,30,0,'',16);
INSERT INTO "markings" VALUES(49,'01a2a6c5-55a6-7ab7-9c47-a3c343381956','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-55a5-75be-9c3e-ec5c4cf140cd',NULL,'01a2a6c5-5585-7bbc-a20f-2b981fc9d38f',1778144600,1778144600,1778144400,NULL,NULL,NULL,0,0,'',16);
INSERT INTO "markings" VALUES(50,'01a2a6c5-55ad-7ad1-87bc-80ca37178b26','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-55ac-70fb-9daf-52367eaa7499','01a2a6c5-55ac-7cb4-8edc-90036170897c','01a2a6c5-5583-774d-af5f-b1b805d9f098',1778144400,1778144400,1778144400,0,NULL,NULL,0,0,'',19);
INSERT INTO "markings" VALUES(51,'01a2a6c5-55ae-773e-8da3-a6b52f188b38','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-55ac-70fb-9daf-52367eaa7499','01a2a6c5-55ac-7cb4-8edc-90036170897c','01a2a6c5-5586-7e4f-ba96-7ba0cdbd1353',1778144400,1778144400,1778144400,0,NULL,NULL,10,0,'',20);
INSERT INTO "markings" VALUES(52,'01a2a6c5-55bc-7c63-8706-f710ea784ec5','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-55bb-7650-879d-968d40fb2e3d','01a2a6c5-55bb-79c5-9b93-b8776fc78174','01a2a6c5-5583-774d-af5f-b1b805d9f098',1778144400,1778144400,1778144400,0,NULL,NULL,0,0,'',26);
INSERT INTO "markings" VALUES(53,'01a2a6c5-55bd-7658-9524-79f8f9676868','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-55bb-7650-879d-968d40fb2e3d','01a2a6c5-55bb-79c5-9b93-b8776fc78174','01a2a6c5-5588-75a9-9c19-9fd6a25ae4fd',1778144400,1778144400,1778144400,0,NULL,NULL,20,0,'fast',27);
INSERT INTO "markings" VALUES(54,'01a2a6c5-55bf-78cf-9a5e-02ae6f456b09','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-55bb-7650-879d-968d40fb2e3d','01a2a6c5-55bb-79c5-9b93-b8776fc78174','01a2a6c5-5585-7bbc-a20f-2b981fc9d38f',1778144400,1778144400,1778144400,0,NULL,NULL,0,0,'fast',28);
CREATE TABLE organisations (
    id   TEXT PRIMARY KEY,
    name TEXT NOT NULL
) STRICT;
INSERT INTO "organisations" VALUES('01a2a6c5-549b-731a-8db8-8a011560a158','Forest Club');
CREATE TABLE organisers (
    user_id         TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    organisation_id TEXT NOT NULL REFERENCES organisations ON DELETE CASCADE,
    PRIMARY KEY (user_id, organisation_id)
) STRICT, WITHOUT ROWID;
INSERT INTO "organisers" VALUES('01a2a6c5-549a-781e-b8f8-3befebcccfc7','01a2a6c5-549b-731a-8db8-8a011560a158');
INSERT INTO "organisers" VALUES('01a2a6c5-54ce-7c45-81d5-741306a0e4d3','01a2a6c5-549b-731a-8db8-8a011560a158');
CREATE TABLE pool_invites (
    id         TEXT PRIMARY KEY,
    pool_id    TEXT NOT NULL REFERENCES pools ON DELETE CASCADE,
    code       TEXT NOT NULL UNIQUE,
    created_by TEXT REFERENCES users ON DELETE SET NULL,
    max_uses   INTEGER,
    expires_at INTEGER,
    created_at INTEGER NOT NULL,
    uses       INTEGER NOT NULL CHECK (uses <= max_uses)
) STRICT;
INSERT INTO "pool_invites" VALUES('01a2a6c5-54e2-734b-a3d0-a2a9784095d8','01a2a6c5-54e1-718d-b426-d5fc7ffa9739','08e896115a03','01a2a6c5-54b5-7061-89c5-bc05f792eefc',NULL,NULL,1778144400000,0);
CREATE TABLE pool_members (
    id        TEXT PRIMARY KEY,
    pool_id   TEXT NOT NULL REFERENCES pools ON DELETE CASCADE,
    user_id   TEXT REFERENCES users ON DELETE SET NULL,
    role      TEXT NOT NULL,
    status    TEXT NOT NULL,
    joined_at INTEGER NOT NULL,
    left_at   INTEGER,
    -- Totals over the current results, moved in the transaction that publishes one.
    points    INTEGER NOT NULL,
    scored    INTEGER NOT NULL,
    exact     INTEGER NOT NULL,
    UNIQUE (pool_id, user_id)
) STRICT;
INSERT INTO "pool_members" VALUES('01a2a6c5-54e2-72c5-9bf0-319acce300bc','01a2a6c5-54e1-718d-b426-d5fc7ffa9739','01a2a6c5-54b5-7061-89c5-bc05f792eefc','HOST','ACTIVE',1778144400000,NULL,0,0,0);
CREATE TABLE pool_picks (
    id         TEXT NOT NULL,
    pool_id    TEXT NOT NULL,
    match_id   TEXT NOT NULL,
    member_id  TEXT NOT NULL REFERENCES pool_members ON DELETE CASCADE,
    outcome    TEXT NOT NULL,
    home_goals INTEGER,
    away_goals INTEGER,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    PRIMARY KEY (pool_id, match_id, member_id)
) STRICT, WITHOUT ROWID;
CREATE TABLE pool_results (
    id           TEXT PRIMARY KEY,
    result_id    TEXT NOT NULL,
    pool_id      TEXT NOT NULL REFERENCES pools ON DELETE CASCADE,
    match_id     TEXT NOT NULL,
    number       INTEGER NOT NULL,
    home_goals   INTEGER NOT NULL,
    away_goals   INTEGER NOT NULL,
    reason       TEXT,
    created_by   TEXT REFERENCES users ON DELETE SET NULL,
    published_at INTEGER NOT NULL,
    revision     INTEGER NOT NULL,
    UNIQUE (pool_id, match_id, number)
) STRICT;
CREATE TABLE pools (
    id                 TEXT PRIMARY KEY,
    instance_id        TEXT NOT NULL REFERENCES prediction_instances,
    name               TEXT NOT NULL,
    description        TEXT,
    time_zone          TEXT NOT NULL,
    deadline_minutes   INTEGER NOT NULL,
    preset_key         TEXT NOT NULL,
    created_by         TEXT REFERENCES users ON DELETE SET NULL,
    created_at         INTEGER NOT NULL,
    revision           INTEGER NOT NULL,
    structure_revision INTEGER NOT NULL
) STRICT;
INSERT INTO "pools" VALUES('01a2a6c5-54e1-718d-b426-d5fc7ffa9739','01a2a6c5-54dd-7670-8def-1159d7ad0451','Sofa',NULL,'UTC',10,'OUTCOME_ONLY','01a2a6c5-54b5-7061-89c5-bc05f792eefc',1778144400000,0,0);
CREATE TABLE prediction_audit (
    id         TEXT NOT NULL,
    at         INTEGER NOT NULL,
    action     TEXT NOT NULL,
    user_id    TEXT REFERENCES users ON DELETE SET NULL,
    entity_id  TEXT NOT NULL,
    data_json  TEXT NOT NULL,
    ip         TEXT,
    user_agent TEXT
) STRICT;
INSERT INTO "prediction_audit" VALUES('01a2a6c5-54db-74b1-86ad-e22cd86b2bfc',1778144400000,'TEMPLATE_CREATED','01a2a6c5-549a-781e-b8f8-3befebcccfc7','01a2a6c5-54db-7089-8cd7-b1bdf81d0c68','{"key":"duels_01a2a6c554db7a87a47f2cf6a0bb7504"}',NULL,NULL);
INSERT INTO "prediction_audit" VALUES('01a2a6c5-54dd-7f08-ac56-7f53102336ab',1778144400000,'TEMPLATE_VERSION_CREATED','01a2a6c5-549a-781e-b8f8-3befebcccfc7','01a2a6c5-54dc-759b-8b66-dd8dc033a4c7','{"versionNumber":1}',NULL,NULL);
INSERT INTO "prediction_audit" VALUES('01a2a6c5-54dd-728f-ac5d-554c9112fec8',1778144400000,'TEMPLATE_VERSION_PUBLISHED','01a2a6c5-549a-781e-b8f8-3befebcccfc7','01a2a6c5-54dc-759b-8b66-dd8dc033a4c7','{"versionNumber":1}',NULL,NULL);
INSERT INTO "prediction_audit" VALUES('01a2a6c5-54de-7e99-a785-d9a688d548c7',1778144400000,'TOURNAMENT_INSTANCE_CREATED','01a2a6c5-549a-781e-b8f8-3befebcccfc7','01a2a6c5-54dd-7670-8def-1159d7ad0451','{"templateVersionId":"01a2a6c5-54dc-759b-8b66-dd8dc033a4c7"}',NULL,NULL);
INSERT INTO "prediction_audit" VALUES('01a2a6c5-54de-714f-af8c-c97bbe75df3b',1778144400000,'TOURNAMENT_INSTANCE_ACTIVATED','01a2a6c5-549a-781e-b8f8-3befebcccfc7','01a2a6c5-54dd-7670-8def-1159d7ad0451','{}',NULL,NULL);
INSERT INTO "prediction_audit" VALUES('01a2a6c5-54e2-7b21-828a-7a4586017822',1778144400000,'POOL_CREATED','01a2a6c5-54b5-7061-89c5-bc05f792eefc','01a2a6c5-54e1-718d-b426-d5fc7ffa9739','{"tournamentInstanceId":"01a2a6c5-54dd-7670-8def-1159d7ad0451"}',NULL,NULL);
CREATE TABLE prediction_documents (
    version_id TEXT PRIMARY KEY REFERENCES prediction_versions,
    json       TEXT NOT NULL
) STRICT;
INSERT INTO "prediction_documents" VALUES('01a2a6c5-54dc-759b-8b66-dd8dc033a4c7','{"meta":{"name":"Spring Rogaine","sport":"rogaine","contestId":"01a2a6c5-54a6-7469-b399-d43ff526fb14"},"teams":[{"id":"01a2a6c5-54b8-7405-a5c0-7798ff117b1b","name":"Foxes","code":"1"},{"id":"01a2a6c5-54be-718b-a776-1881b8b4666f","name":"Owls","code":"2"}],"phases":[{"id":"race","name":"Spring Rogaine"}],"matches":[{"id":"d1","phaseId":"race","kickoffUtc":"2026-05-07T08:00:00.000Z","homeTeamId":"01a2a6c5-54b8-7405-a5c0-7798ff117b1b","awayTeamId":"01a2a6c5-54be-718b-a776-1881b8b4666f","matchNumber":1,"roundLabel":"Open"}]}');
CREATE TABLE prediction_duels (
    id           TEXT PRIMARY KEY,
    instance_id  TEXT NOT NULL REFERENCES prediction_instances,
    match_id     TEXT NOT NULL,
    home_team_id TEXT NOT NULL,
    away_team_id TEXT NOT NULL,
    outcome      TEXT,
    UNIQUE (instance_id, match_id)
) STRICT;
INSERT INTO "prediction_duels" VALUES('01a2a6c5-54db-7e39-986d-029d056204b7','01a2a6c5-54dd-7670-8def-1159d7ad0451','d1','01a2a6c5-54b8-7405-a5c0-7798ff117b1b','01a2a6c5-54be-718b-a776-1881b8b4666f',NULL);
CREATE TABLE prediction_instances (
    id          TEXT PRIMARY KEY,
    template_id TEXT NOT NULL REFERENCES prediction_templates,
    version_id  TEXT NOT NULL REFERENCES prediction_versions,
    name        TEXT NOT NULL,
    status      TEXT NOT NULL,
    created_at  INTEGER NOT NULL,
    updated_at  INTEGER NOT NULL,
    contest_id  TEXT REFERENCES contests ON DELETE SET NULL,
    kickoff_at  INTEGER,          -- set for duels: the contest's opening, which overrides the version's
    audit_seq   INTEGER NOT NULL  -- how far the contest's audit trail has been read for reasons
) STRICT;
INSERT INTO "prediction_instances" VALUES('01a2a6c5-54dd-7670-8def-1159d7ad0451','01a2a6c5-54db-7089-8cd7-b1bdf81d0c68','01a2a6c5-54dc-759b-8b66-dd8dc033a4c7','Spring Rogaine','ACTIVE',1778144400000,1778144400000,'01a2a6c5-54a6-7469-b399-d43ff526fb14',1778140800000,0);
CREATE TABLE prediction_matches (
    version_id TEXT NOT NULL REFERENCES prediction_versions,
    id         TEXT NOT NULL,
    place      INTEGER NOT NULL,
    kickoff_at INTEGER NOT NULL,
    home_name  TEXT NOT NULL,
    away_name  TEXT NOT NULL,
    caption    TEXT NOT NULL,
    json       TEXT NOT NULL,
    home_json  TEXT NOT NULL,
    away_json  TEXT NOT NULL,
    PRIMARY KEY (version_id, id)
) STRICT;
INSERT INTO "prediction_matches" VALUES('01a2a6c5-54dc-759b-8b66-dd8dc033a4c7','d1',0,1778140800000,'Foxes','Owls','Open','{"id":"d1","phaseId":"race","kickoffUtc":"2026-05-07T08:00:00.000Z","homeTeamId":"01a2a6c5-54b8-7405-a5c0-7798ff117b1b","awayTeamId":"01a2a6c5-54be-718b-a776-1881b8b4666f","matchNumber":1,"roundLabel":"Open"}','{"id":"01a2a6c5-54b8-7405-a5c0-7798ff117b1b","name":"Foxes","code":"1"}','{"id":"01a2a6c5-54be-718b-a776-1881b8b4666f","name":"Owls","code":"2"}');
CREATE TABLE prediction_pairings (
    id           TEXT PRIMARY KEY,
    contest_id   TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    home_team_id TEXT NOT NULL REFERENCES teams ON DELETE CASCADE,
    away_team_id TEXT NOT NULL REFERENCES teams ON DELETE CASCADE
) STRICT;
CREATE TABLE prediction_templates (
    id                 TEXT PRIMARY KEY,
    key                TEXT NOT NULL UNIQUE,
    name               TEXT NOT NULL,
    description        TEXT,
    created_at         INTEGER NOT NULL,
    updated_at         INTEGER NOT NULL,
    current_version_id TEXT
) STRICT;
INSERT INTO "prediction_templates" VALUES('01a2a6c5-54db-7089-8cd7-b1bdf81d0c68','duels_01a2a6c554db7a87a47f2cf6a0bb7504','Spring Rogaine',NULL,1778144400000,1778144400000,'01a2a6c5-54dc-759b-8b66-dd8dc033a4c7');
CREATE TABLE prediction_versions (
    id           TEXT PRIMARY KEY,
    template_id  TEXT NOT NULL REFERENCES prediction_templates,
    number       INTEGER NOT NULL,
    created_at   INTEGER NOT NULL,
    updated_at   INTEGER NOT NULL,
    published_at INTEGER,
    UNIQUE (template_id, number)
) STRICT;
INSERT INTO "prediction_versions" VALUES('01a2a6c5-54dc-759b-8b66-dd8dc033a4c7','01a2a6c5-54db-7089-8cd7-b1bdf81d0c68',1,1778144400000,1778144400000,1778144400000);
CREATE TABLE refresh_tokens (
    hash          TEXT PRIMARY KEY,
    user_id       TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    family        TEXT NOT NULL,  -- shared by all tokens that descend from one login
    parent_hash   TEXT,
    expires_at    INTEGER NOT NULL,
    first_used_at INTEGER
) STRICT;
INSERT INTO "refresh_tokens" VALUES('ddaeae106f4372b6e774402d6d0ebf6b98bb3d14d27658989f086f908e11a127','01a2a6c5-549a-781e-b8f8-3befebcccfc7','01a2a6c5-54a1-751a-a055-ed85b9c83a80',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('8ee83aea9c2affaed9137ad7817f37eb816710bcd395dbbb57c704e7d80055d9','01a2a6c5-54b5-7061-89c5-bc05f792eefc','01a2a6c5-54b6-7746-873f-5ca0e2ccb088',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('3b74e65c7974911e8de8a7801aa6b3a730019e50c6eaf8ea371d29d9470e3593','01a2a6c5-54bb-7485-979b-5b90ec6450bb','01a2a6c5-54bc-7f5f-8cfe-3e460bbd1d17',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('60c3b9bace04cc0a1b064ea22b235e8ab2494c8ec4c0f2fb0b7c10c68646b977','01a2a6c5-54ce-7c45-81d5-741306a0e4d3','01a2a6c5-54d0-7bb4-a9f6-1c704428f498',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('9ae530596d6aeac96f6efbe507fe9f172f96db385fd9dbba3f023430415382f8','01a2a6c5-54f7-71f6-a91a-2adb20622522','01a2a6c5-54f8-73df-bda2-f8a1733e5986',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('90af5ed02cc863f259371d4bdd710bf2d1ecd816307eb7ab4e0e2c7eb518af8e','01a2a6c5-5501-7eef-8e05-9c9b183f63b0','01a2a6c5-5501-7a81-bcbf-fed82b2f22b9',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('d659e8b96f72865e5fde44912e2566989d669f9d701e52d249e2e57e2f8ff617','01a2a6c5-5506-73ca-88a6-d4665d7bba7c','01a2a6c5-5507-7016-bbd0-03f1f2bf9310',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('6e5e2dc92e667ecbbe297c32b38c8a974d2c705431e884a3e7b0cdd7bf923faf','01a2a6c5-550e-767f-a208-712609c8ee9b','01a2a6c5-550f-7ac5-b2b5-aeba5775c5b5',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('7e03f8f5ccbbc59f38e7d339e2238ed327247e728c7a6d148fa4849376cb6956','01a2a6c5-5518-70e0-9586-c028ecc61166','01a2a6c5-5519-78f5-a7dd-54688340a4c8',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('9ceea7c693ac97ff8d284927f3c6f821b160e942cd9c529506055753f372b78f','01a2a6c5-5524-7ca7-85fa-e277643b6d84','01a2a6c5-5525-736b-aadc-e709617ff91c',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('4c4a70b6d30a6b10adc04e95c435ba9da006c456e96670e42f7fa4ccdb4241e0','01a2a6c5-552c-7b82-bb9b-78480bc048ca','01a2a6c5-552d-750e-9c62-3abcba4cd3e1',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('a7ce65c4e3e632c53d28da8102d8522fba7180e9104cba61209e6f4b76feac08','01a2a6c5-5540-7458-8f03-6523f7689e5b','01a2a6c5-5541-7a2d-accb-a860c7a104f6',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('e23cb53bffda8cad0937bab5727067e2b16bbd068ef72402c950bf0fb9ebfed1','01a2a6c5-554a-7f9f-ab61-07d5d20e3bc8','01a2a6c5-554a-7257-921a-d3c7ea636fc4',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('421199ef4067ae593c988b53383cd75fb757acf12a8374de6629c2d1f6636539','01a2a6c5-554f-7dbe-8b1e-3de9b38d7a09','01a2a6c5-5550-7798-8296-41880b7b5946',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('8076b6710b723ceede1f93488216c7ded1bd28e44d4d9420041b91dc9073778f','01a2a6c5-5556-74e4-9816-c9eec63ecb39','01a2a6c5-5556-75be-b573-a81c56b10df7',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('6f0c3b52651f62dec6232cc6965c3936ba98f3818c1017e1effae10d1b01ca66','01a2a6c5-555e-7125-904e-18a8a74b1b79','01a2a6c5-555f-7b70-bf95-1242daec5cf7',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('72b9d662779d86cf1253ae907c51f29aba9c8f93a3dbb0f896b12a645252d890','01a2a6c5-556a-78ac-95c0-d05cc01cee9f','01a2a6c5-556b-7962-af53-7de4d91a7e33',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('8d1b936beeb615af9e6de5d72297bb68c88de66e93e937e5eff1db1b36914580','01a2a6c5-5572-797f-8c41-75625926ac73','01a2a6c5-5573-7a1c-adae-4d1976d238dd',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('893dd04f178bf9a7eb8f4d22ca1589efbb46fa94287fb6a49fec73371c84785d','01a2a6c5-558c-7f68-9f40-b944145eddce','01a2a6c5-558d-739a-8c98-31d8abd1ab2c',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('f482eee6d80d4f6cbb0b1c916e05084040d5daacffab81a73fe3ae336aabfff2','01a2a6c5-5597-7d88-aa2c-5ff43a0c415f','01a2a6c5-5597-7c83-9d30-fe2dab7fef0e',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('9e91ab830640e98cabe1b86e3ebba28700844f2606896b57213e2df29462777a','01a2a6c5-559c-71a9-aa01-0b25f06a4bac','01a2a6c5-559d-738b-a7b4-2e670cb0921b',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('dc4f0242f7385349206c2602d9b661dde183f20c2026b433d372f66084dc5a8a','01a2a6c5-55a3-7911-9228-ea6180a4f487','01a2a6c5-55a3-7951-a167-8312c82993ff',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('46d277de1d89cfc54bf97f656622ec93c7bce17de27938c6edc35f6f56e27b80','01a2a6c5-55aa-7dbb-a49b-ee38ecb9b2cd','01a2a6c5-55aa-7de7-ae1f-42b7d0d72d8e',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('bfbb4916171791c559f7a6b58cb1141f44a0e58f38d4bc7f167bb0740f840c12','01a2a6c5-55b3-7026-b7b5-aa35463d29b5','01a2a6c5-55b3-723c-b844-7f4db0116dc3',NULL,1780736400,NULL);
INSERT INTO "refresh_tokens" VALUES('245c3b1f458ea90096fafe4ee1dcac50c374b30ccefbddfc8798ebae894e009a','01a2a6c5-55b9-720e-a627-b4e57a3e4626','01a2a6c5-55b9-70a5-854c-a90a64bf1f3c',NULL,1780736400,NULL);
CREATE TABLE reset_links (
    hash          TEXT PRIMARY KEY,
    user_id       TEXT NOT NULL UNIQUE REFERENCES users ON DELETE CASCADE,
    issued_by     TEXT NOT NULL REFERENCES users ON DELETE CASCADE,  -- has seen it, so it ends with their role
    login_version INTEGER NOT NULL,  -- whatever ends the user's logins ends the link too
    expires_at    INTEGER NOT NULL
) STRICT;
CREATE TABLE secrets (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
) STRICT;
CREATE TABLE sent_scans (
    id            TEXT PRIMARY KEY,
    contest_id    TEXT NOT NULL,
    team_id       TEXT NOT NULL REFERENCES teams ON DELETE CASCADE,
    scan_id       TEXT,
    user_team_id  TEXT,
    checkpoint_id TEXT,
    unknown_text  TEXT,
    dt            INTEGER NOT NULL,
    claimed_dt    INTEGER NOT NULL,
    received_at   INTEGER NOT NULL,
    clock_error   INTEGER,
    lat           TEXT,
    lon           TEXT,
    after_reveal  INTEGER NOT NULL,  -- received once the QR texts had been public, so it proves no visit
    outcome       TEXT NOT NULL CHECK (outcome IN ('accepted', 'held', 'rejected')),
    reason        TEXT,
    status_code   INTEGER NOT NULL,
    marking_id    TEXT,
    UNIQUE (team_id, scan_id)
) STRICT;
INSERT INTO "sent_scans" VALUES('01a2a6c5-54c1-7c6e-96c2-f37ee188f863','01a2a6c5-54a6-7469-b399-d43ff526fb14','01a2a6c5-54b8-7405-a5c0-7798ff117b1b','01a2a6c5-54bf-7242-95a3-c1a1ca3c9bca','01a2a6c5-54b9-7e96-9132-90cbf59151dd','01a2a6c5-54ab-70a5-943d-c8383bd8fc9c',NULL,1778143500,1778143500,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-54c2-7a65-9706-eabe2870806d');
INSERT INTO "sent_scans" VALUES('01a2a6c5-54c2-7d54-80ef-613287877461','01a2a6c5-54a6-7469-b399-d43ff526fb14','01a2a6c5-54b8-7405-a5c0-7798ff117b1b','01a2a6c5-54bf-7f77-8bbf-08e6911affdd','01a2a6c5-54b9-7e96-9132-90cbf59151dd','01a2a6c5-54ab-70a5-943d-c8383bd8fc9c',NULL,1778143800,1778143800,1778144400,0,NULL,NULL,0,'held','alreadyStarted',4,NULL);
INSERT INTO "sent_scans" VALUES('01a2a6c5-54c2-7c63-98f6-5a1d9c1d35dc','01a2a6c5-54a6-7469-b399-d43ff526fb14','01a2a6c5-54b8-7405-a5c0-7798ff117b1b','01a2a6c5-54bf-7ac6-b80b-15d3c49004a8','01a2a6c5-54b9-7e96-9132-90cbf59151dd','01a2a6c5-54af-79a8-8774-154ee9531f1b',NULL,1778144100,1778144100,1778144400,0,'58.72399','25.98761',0,'accepted',NULL,0,'01a2a6c5-54c2-7d21-805b-674096489ac1');
INSERT INTO "sent_scans" VALUES('01a2a6c5-54fb-7b9e-98e9-feab2d35b00a','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-54f9-7af6-b0bf-d6bd1a030886','01a2a6c5-54fa-7e4d-a0f4-ecc88c595130','01a2a6c5-54f9-721c-8f94-8ee22fbb80a1','01a2a6c5-54ed-7d30-99eb-46d8642ade71',NULL,1778142600,1778142600,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-54fb-7ba8-9767-aaf72f59fc65');
INSERT INTO "sent_scans" VALUES('01a2a6c5-54fd-719b-90ea-16d8aa8848c0','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-54f9-7af6-b0bf-d6bd1a030886','01a2a6c5-54fc-7f03-a526-99316e3eac09','01a2a6c5-54f9-721c-8f94-8ee22fbb80a1','01a2a6c5-54f1-7bf3-a1c5-025133ee2444',NULL,1778141400,1778141400,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-54fd-7c2f-afa4-ddda121dd321');
INSERT INTO "sent_scans" VALUES('01a2a6c5-54fd-74c1-8073-65b685b4049a','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-54f9-7af6-b0bf-d6bd1a030886','01a2a6c5-54fc-7891-9ceb-1483d22f3835','01a2a6c5-54f9-721c-8f94-8ee22fbb80a1','01a2a6c5-54f4-745d-8c49-06d89cfa9b16',NULL,1778144300,1778144300,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-54fd-7d5b-885f-f1fc74612043');
INSERT INTO "sent_scans" VALUES('01a2a6c5-54ff-7f03-9036-f7ad7285699f','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-54f9-7af6-b0bf-d6bd1a030886','01a2a6c5-54fe-738c-95f3-7740656f115c','01a2a6c5-54f9-721c-8f94-8ee22fbb80a1','01a2a6c5-54ef-70e5-890a-43864e662c59',NULL,1778143800,1778143800,1778144400,0,NULL,NULL,0,'accepted',NULL,3,'01a2a6c5-54ff-7b87-adce-f4bb7000f791');
INSERT INTO "sent_scans" VALUES('01a2a6c5-54ff-7f1c-b043-0770c7054eb9','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-54f9-7af6-b0bf-d6bd1a030886','01a2a6c5-54fe-7c10-b2d4-07a304eae0b2','01a2a6c5-54f9-721c-8f94-8ee22fbb80a1','01a2a6c5-54f2-7614-add8-7ac571bddfef',NULL,1778144100,1778144100,1778144400,0,NULL,NULL,0,'held','afterFinish',3,NULL);
INSERT INTO "sent_scans" VALUES('01a2a6c5-5504-7ed6-ab6e-06e9c72da049','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-5503-7dcc-be11-130a98612b77','01a2a6c5-5504-7254-8b08-c5e174eef6f9','01a2a6c5-5503-7502-83ac-fe4f18a87178','01a2a6c5-54ed-7d30-99eb-46d8642ade71',NULL,1778142600,1778142600,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-5504-7ad5-95da-6a74a5086ac2');
INSERT INTO "sent_scans" VALUES('01a2a6c5-5505-7fd0-a62d-af12e423e4ad','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-5503-7dcc-be11-130a98612b77','01a2a6c5-5504-77ef-bd1e-5eb71d205d2c','01a2a6c5-5503-7502-83ac-fe4f18a87178','01a2a6c5-54f1-7bf3-a1c5-025133ee2444',NULL,1778143300,1778143300,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-5505-77ab-ba43-e42af5b041d4');
INSERT INTO "sent_scans" VALUES('01a2a6c5-5505-7fb7-84aa-9d95d7c08e22','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-5503-7dcc-be11-130a98612b77','01a2a6c5-5504-7018-9cf9-53865220cd4c','01a2a6c5-5503-7502-83ac-fe4f18a87178','01a2a6c5-54f2-7614-add8-7ac571bddfef',NULL,1778143500,1778143500,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-5505-705b-8be4-5036c84b1272');
INSERT INTO "sent_scans" VALUES('01a2a6c5-550c-7910-a8ae-41d6882238b3','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-5503-7dcc-be11-130a98612b77','01a2a6c5-550b-78f1-944f-7f20b6c9f5a6','01a2a6c5-550b-7205-978b-3bee6eef2de4','01a2a6c5-54f2-7614-add8-7ac571bddfef',NULL,1778143200,1778143200,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-550c-780b-8a7f-eebecfe5f675');
INSERT INTO "sent_scans" VALUES('01a2a6c5-550c-7cb8-b9cd-b5f60fc310d8','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-5503-7dcc-be11-130a98612b77','01a2a6c5-550b-7b71-909e-596d203b7f75','01a2a6c5-550b-7205-978b-3bee6eef2de4',NULL,'QR-nowhere',1778143600,1778143600,1778144400,0,NULL,NULL,0,'rejected','unknownText',1,NULL);
INSERT INTO "sent_scans" VALUES('01a2a6c5-550c-77a8-8b82-79592bb39c54','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-5503-7dcc-be11-130a98612b77','01a2a6c5-550b-7673-8367-98d6427547f8','01a2a6c5-550b-7205-978b-3bee6eef2de4','01a2a6c5-54ef-70e5-890a-43864e662c59',NULL,1778144340,1778144340,1778144400,0,NULL,NULL,0,'accepted',NULL,3,'01a2a6c5-550c-7202-9728-661b59205e3c');
INSERT INTO "sent_scans" VALUES('01a2a6c5-5529-7321-ad3e-0eb32b379427','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-5527-7d5c-88b0-e8b966151245','01a2a6c5-5528-74c4-987c-521765e9fad4','01a2a6c5-5527-7231-a3ad-5a82074b6dad','01a2a6c5-54f1-7bf3-a1c5-025133ee2444',NULL,1778143900,1778143900,1778144400,0,NULL,NULL,0,'held','notStarted',2,NULL);
INSERT INTO "sent_scans" VALUES('01a2a6c5-5544-7d90-8934-fb081b89113b','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5543-7f8d-9a45-6aa5001ca063','01a2a6c5-5543-7033-bbca-e98d1a7472d9','01a2a6c5-5543-7298-a34c-f9faa7934154','01a2a6c5-5538-7002-ad83-a22ce79a3d8a',NULL,1778142600,1778142600,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-5544-7786-98ae-b4a9af5793ef');
INSERT INTO "sent_scans" VALUES('01a2a6c5-5546-743a-afdb-37f787a741a3','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5543-7f8d-9a45-6aa5001ca063','01a2a6c5-5545-7f7e-a124-4fe1444c2dda','01a2a6c5-5543-7298-a34c-f9faa7934154','01a2a6c5-553b-7f07-824d-ff279a0a7221',NULL,1778141400,1778141400,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-5546-7dd9-919c-74b7f70376be');
INSERT INTO "sent_scans" VALUES('01a2a6c5-5546-73d5-b9ed-c14d79278be2','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5543-7f8d-9a45-6aa5001ca063','01a2a6c5-5545-7286-97fa-c4ce16d00ca6','01a2a6c5-5543-7298-a34c-f9faa7934154','01a2a6c5-553e-764a-abc4-b44711877b83',NULL,1778144300,1778144300,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-5546-7189-bdeb-55769f7f2373');
INSERT INTO "sent_scans" VALUES('01a2a6c5-5548-74c5-b022-0b1532c0f8d2','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5543-7f8d-9a45-6aa5001ca063','01a2a6c5-5547-74d9-bf2f-2afe2f11ebdc','01a2a6c5-5543-7298-a34c-f9faa7934154','01a2a6c5-5539-776b-ab01-82056e79c0d1',NULL,1778143800,1778143800,1778144400,0,NULL,NULL,0,'accepted',NULL,3,'01a2a6c5-5548-7fe5-a747-e1082d1efb2d');
INSERT INTO "sent_scans" VALUES('01a2a6c5-5548-7f22-9d05-0e1f1f98c202','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5543-7f8d-9a45-6aa5001ca063','01a2a6c5-5547-7abc-8a85-a36b5be93f62','01a2a6c5-5543-7298-a34c-f9faa7934154','01a2a6c5-553c-78b5-a88b-3be62d02dcb5',NULL,1778144100,1778144100,1778144400,0,NULL,NULL,0,'held','afterFinish',3,NULL);
INSERT INTO "sent_scans" VALUES('01a2a6c5-554d-73b2-acdb-487e8c52ba27','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','01a2a6c5-554d-7aee-b999-aaf030b70e12','01a2a6c5-554c-7b6b-ae8f-cee9ae50c84b','01a2a6c5-5538-7002-ad83-a22ce79a3d8a',NULL,1778142600,1778142600,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-554d-72ed-b209-34734c75f48a');
INSERT INTO "sent_scans" VALUES('01a2a6c5-554d-7fc1-bb3d-c359a89bdfab','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','01a2a6c5-554d-7311-bb36-ac5c37fca0d5','01a2a6c5-554c-7b6b-ae8f-cee9ae50c84b','01a2a6c5-553b-7f07-824d-ff279a0a7221',NULL,1778143300,1778143300,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-554d-7ccb-9c3a-eb0af0754b15');
INSERT INTO "sent_scans" VALUES('01a2a6c5-554d-7d82-b566-d069fa1f6a48','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','01a2a6c5-554d-7926-8b89-2d75b7e28de2','01a2a6c5-554c-7b6b-ae8f-cee9ae50c84b','01a2a6c5-553c-78b5-a88b-3be62d02dcb5',NULL,1778143500,1778143500,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-554d-7095-96d4-0e9b36af79ec');
INSERT INTO "sent_scans" VALUES('01a2a6c5-5554-7a81-8cd9-fff26ae3c8cb','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','01a2a6c5-5553-76fd-ade9-63c419ef351d','01a2a6c5-5552-70b0-aaaa-c81255201d66','01a2a6c5-553c-78b5-a88b-3be62d02dcb5',NULL,1778143200,1778143200,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-5554-7927-a0d2-003dab7db168');
INSERT INTO "sent_scans" VALUES('01a2a6c5-5554-70be-9ccb-8f9e4c12561b','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','01a2a6c5-5553-7e86-b81a-8a8d7eae7ceb','01a2a6c5-5552-70b0-aaaa-c81255201d66',NULL,'QR-nowhere',1778143600,1778143600,1778144400,0,NULL,NULL,0,'rejected','unknownText',1,NULL);
INSERT INTO "sent_scans" VALUES('01a2a6c5-5554-79fe-a0d0-e794ce0943f8','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','01a2a6c5-5553-7f5f-97fe-1b1226dbbef5','01a2a6c5-5552-70b0-aaaa-c81255201d66','01a2a6c5-5539-776b-ab01-82056e79c0d1',NULL,1778144340,1778144340,1778144400,0,NULL,NULL,0,'accepted',NULL,3,'01a2a6c5-5554-7b4c-85a2-7b18a3ba1e41');
INSERT INTO "sent_scans" VALUES('01a2a6c5-556f-74ad-8352-f20b9ad6067a','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-556c-792c-9bd4-4a7f276e6cc9','01a2a6c5-556e-7f8c-800a-be33c8f8951a','01a2a6c5-556d-744b-80af-cb7bd04f4b5f','01a2a6c5-553b-7f07-824d-ff279a0a7221',NULL,1778143900,1778143900,1778144400,0,NULL,NULL,0,'held','notStarted',2,NULL);
INSERT INTO "sent_scans" VALUES('01a2a6c5-5591-7efb-ae35-12ddce03afae','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-558f-785a-b7be-53aa93f1fa5c','01a2a6c5-5590-723e-b977-307098463734','01a2a6c5-558f-72ed-802f-57b44934a1e5','01a2a6c5-5583-774d-af5f-b1b805d9f098',NULL,1778142600,1778142600,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-5591-7b4d-8329-2aa4566b0de4');
INSERT INTO "sent_scans" VALUES('01a2a6c5-5593-792b-ba83-d412eb7a47f5','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-558f-785a-b7be-53aa93f1fa5c','01a2a6c5-5592-715b-86cb-029f55a175ed','01a2a6c5-558f-72ed-802f-57b44934a1e5','01a2a6c5-5586-7e4f-ba96-7ba0cdbd1353',NULL,1778141400,1778141400,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-5593-7167-809c-73e228d444b5');
INSERT INTO "sent_scans" VALUES('01a2a6c5-5593-7d9c-87b0-a830d6514035','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-558f-785a-b7be-53aa93f1fa5c','01a2a6c5-5592-7b2b-88c8-59a9b13b5c0b','01a2a6c5-558f-72ed-802f-57b44934a1e5','01a2a6c5-5589-7f40-86c1-bf975f1af65f',NULL,1778144300,1778144300,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-5593-7590-9614-2d6e88c1f943');
INSERT INTO "sent_scans" VALUES('01a2a6c5-5595-76b3-8b5d-a78548e15a64','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-558f-785a-b7be-53aa93f1fa5c','01a2a6c5-5594-7822-a7a2-06dadb31a116','01a2a6c5-558f-72ed-802f-57b44934a1e5','01a2a6c5-5585-7bbc-a20f-2b981fc9d38f',NULL,1778143800,1778143800,1778144400,0,NULL,NULL,0,'accepted',NULL,3,'01a2a6c5-5595-7101-ac39-cf8b7e7ebe7f');
INSERT INTO "sent_scans" VALUES('01a2a6c5-5595-7da1-9c41-eca63cd215a7','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-558f-785a-b7be-53aa93f1fa5c','01a2a6c5-5594-7f11-9b4c-0b1e1eb37585','01a2a6c5-558f-72ed-802f-57b44934a1e5','01a2a6c5-5588-75a9-9c19-9fd6a25ae4fd',NULL,1778144100,1778144100,1778144400,0,NULL,NULL,0,'held','afterFinish',3,NULL);
INSERT INTO "sent_scans" VALUES('01a2a6c5-559a-7781-adde-9fb2d6cb88cd','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-5599-7f38-89fb-d33e9786ab34','01a2a6c5-559a-7452-a216-c92379da1ac2','01a2a6c5-5599-7f65-9056-e74de53a3954','01a2a6c5-5583-774d-af5f-b1b805d9f098',NULL,1778142600,1778142600,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-559a-7785-8f50-5dfec9870a4f');
INSERT INTO "sent_scans" VALUES('01a2a6c5-559a-73d2-92ff-a1d3d174266f','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-5599-7f38-89fb-d33e9786ab34','01a2a6c5-559a-7173-8308-c98133d0cf29','01a2a6c5-5599-7f65-9056-e74de53a3954','01a2a6c5-5586-7e4f-ba96-7ba0cdbd1353',NULL,1778143300,1778143300,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-559a-7572-99dd-2cb1e5337b59');
INSERT INTO "sent_scans" VALUES('01a2a6c5-559a-7b28-b71e-8d9e46f33189','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-5599-7f38-89fb-d33e9786ab34','01a2a6c5-559a-7180-b8cf-c5f9aacd2106','01a2a6c5-5599-7f65-9056-e74de53a3954','01a2a6c5-5588-75a9-9c19-9fd6a25ae4fd',NULL,1778143500,1778143500,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-559a-7424-ae37-2b6ce4a65338');
INSERT INTO "sent_scans" VALUES('01a2a6c5-55a1-7dc0-9075-35b38b61e69c','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-5599-7f38-89fb-d33e9786ab34','01a2a6c5-55a0-70c6-beef-5bad85eb58ed','01a2a6c5-559f-7322-98c4-73031ac834af','01a2a6c5-5588-75a9-9c19-9fd6a25ae4fd',NULL,1778143200,1778143200,1778144400,0,NULL,NULL,0,'accepted',NULL,0,'01a2a6c5-55a1-72cc-9bab-3365333de6c6');
INSERT INTO "sent_scans" VALUES('01a2a6c5-55a1-7952-affb-485b6d1dde98','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-5599-7f38-89fb-d33e9786ab34','01a2a6c5-55a0-7f46-af71-956d955115af','01a2a6c5-559f-7322-98c4-73031ac834af',NULL,'QR-nowhere',1778143600,1778143600,1778144400,0,NULL,NULL,0,'rejected','unknownText',1,NULL);
INSERT INTO "sent_scans" VALUES('01a2a6c5-55a1-70c3-9faa-627900f72b3f','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-5599-7f38-89fb-d33e9786ab34','01a2a6c5-55a0-75be-bcac-85a0e6f2d908','01a2a6c5-559f-7322-98c4-73031ac834af','01a2a6c5-5585-7bbc-a20f-2b981fc9d38f',NULL,1778144340,1778144340,1778144400,0,NULL,NULL,0,'accepted',NULL,3,'01a2a6c5-55a1-73b9-b0e9-c9ec47016ac8');
INSERT INTO "sent_scans" VALUES('01a2a6c5-55b6-7091-9795-cd00234daa05','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-55b5-7f31-8e63-2ad2a1e6d0ab','01a2a6c5-55b5-72f4-94c7-8ff2f2c5633a','01a2a6c5-55b5-7b30-9310-9807024d7d72','01a2a6c5-5586-7e4f-ba96-7ba0cdbd1353',NULL,1778143900,1778143900,1778144400,0,NULL,NULL,0,'held','notStarted',2,NULL);
CREATE TABLE teams (
    id               TEXT PRIMARY KEY,
    contest_id       TEXT NOT NULL REFERENCES contests,
    class_id         TEXT NOT NULL,
    number           INTEGER NOT NULL,
    name             TEXT NOT NULL,
    member_names     TEXT NOT NULL,
    join_code        TEXT NOT NULL UNIQUE,
    created_at       INTEGER NOT NULL,
    start_dt         INTEGER,
    finish_dt        INTEGER,
    score            INTEGER NOT NULL,
    bonus            INTEGER NOT NULL,
    penalty          INTEGER NOT NULL,
    final_score      INTEGER NOT NULL,
    set_status       TEXT,
    status_reason    TEXT,
    categories_json  TEXT NOT NULL,
    revision         INTEGER NOT NULL,
    profile_revision INTEGER NOT NULL,  -- the last change to more than its totals and finish
    UNIQUE (contest_id, number),
    FOREIGN KEY (contest_id, class_id) REFERENCES classes (contest_id, id)
) STRICT;
INSERT INTO "teams" VALUES('01a2a6c5-54b8-7405-a5c0-7798ff117b1b','01a2a6c5-54a6-7469-b399-d43ff526fb14','01a2a6c5-54a9-788c-b2fb-05a08b8a1fb3',1,'Foxes','Mari; Jüri','SXPSAJZN',1778144400,1778143500,NULL,10,2,0,12,NULL,NULL,'["XO"]',11,11);
INSERT INTO "teams" VALUES('01a2a6c5-54be-718b-a776-1881b8b4666f','01a2a6c5-54a6-7469-b399-d43ff526fb14','01a2a6c5-54a9-788c-b2fb-05a08b8a1fb3',2,'Owls','Mari; Jüri','VBJKCFVQ',1778144400,NULL,NULL,0,0,0,0,NULL,NULL,'[]',8,8);
INSERT INTO "teams" VALUES('01a2a6c5-54f9-7af6-b0bf-d6bd1a030886','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-54ec-7c66-85dd-77ee9015d33b',1,'Outside the race','Mari; Jüri','QZQVM62D',1778144400,1778142600,1778143800,40,0,0,40,NULL,NULL,'[]',11,9);
INSERT INTO "teams" VALUES('01a2a6c5-5503-7dcc-be11-130a98612b77','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-54ec-7c66-85dd-77ee9015d33b',2,'Two phones','Mari; Jüri','992JEMC5',1778144400,1778142600,1778144340,30,3,0,33,NULL,NULL,'[]',14,13);
INSERT INTO "teams" VALUES('01a2a6c5-5511-763a-ad3b-087d9852f279','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-54ec-7c66-85dd-77ee9015d33b',3,'Late, on paper','Mari; Jüri','2AEWD7S9',1778144400,1778140810,1778144600,30,0,6,24,NULL,NULL,'[]',17,16);
INSERT INTO "teams" VALUES('01a2a6c5-551b-7483-8fe1-53f90df0a9ac','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-54ec-7c66-85dd-77ee9015d33b',4,'Typed in','Mari; Jüri','GCD92FFD',1778144400,1778144400,NULL,99,0,0,99,NULL,NULL,'[]',21,21);
INSERT INTO "teams" VALUES('01a2a6c5-5527-7d5c-88b0-e8b966151245','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-54ec-7c66-85dd-77ee9015d33b',5,'Never started','Mari; Jüri','NTB73TTQ',1778144400,NULL,NULL,0,0,0,0,NULL,NULL,'[]',22,22);
INSERT INTO "teams" VALUES('01a2a6c5-552e-73dd-adff-bc62a5603a3e','01a2a6c5-54ea-7612-b7f3-19eaa53aadde','01a2a6c5-552a-7521-92b5-2bc34f7127ff',6,'Alone in its class','Mari; Jüri','5GZ3AYZC',1778144400,1778144400,1778144400,20,0,0,20,NULL,NULL,'[]',28,26);
INSERT INTO "teams" VALUES('01a2a6c5-5543-7f8d-9a45-6aa5001ca063','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5537-7b9d-9ccf-78bb1baca240',1,'Outside the race','Mari; Jüri','R5D2H5V5',1778144400,1778142600,1778143800,40,0,0,40,NULL,NULL,'[]',11,9);
INSERT INTO "teams" VALUES('01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5537-7b9d-9ccf-78bb1baca240',2,'Two phones','Mari; Jüri','94WHQ8B3',1778144400,1778142600,1778144340,30,3,0,33,NULL,NULL,'[]',14,13);
INSERT INTO "teams" VALUES('01a2a6c5-5558-735b-a515-a07811a96351','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5537-7b9d-9ccf-78bb1baca240',3,'Late, on paper','Mari; Jüri','9YZBERPE',1778144400,1778140810,1778144600,30,0,6,24,NULL,NULL,'[]',17,16);
INSERT INTO "teams" VALUES('01a2a6c5-5560-766a-812f-02e84e98ce67','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5537-7b9d-9ccf-78bb1baca240',4,'Typed in','Mari; Jüri','V9T3GS6M',1778144400,1778144400,NULL,129,0,0,129,NULL,NULL,'[]',30,21);
INSERT INTO "teams" VALUES('01a2a6c5-556c-792c-9bd4-4a7f276e6cc9','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5537-7b9d-9ccf-78bb1baca240',5,'Never started','Mari; Jüri','3R3PE2RQ',1778144400,NULL,NULL,0,0,0,0,NULL,NULL,'[]',22,22);
INSERT INTO "teams" VALUES('01a2a6c5-5574-7553-a7bf-e74439bf5112','01a2a6c5-5535-7c9d-8538-c0389e05128d','01a2a6c5-5570-7e71-97ef-9a38e957d305',6,'Alone in its class','Mari; Jüri','QD8NATVF',1778144400,1778144400,1778144400,20,0,0,20,NULL,NULL,'[]',28,26);
INSERT INTO "teams" VALUES('01a2a6c5-558f-785a-b7be-53aa93f1fa5c','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-5581-7c59-b3c6-68742488a199',1,'Outside the race','Mari; Jüri','BBGW3F93',1778144400,1778142600,1778143800,40,0,0,40,NULL,NULL,'[]',11,9);
INSERT INTO "teams" VALUES('01a2a6c5-5599-7f38-89fb-d33e9786ab34','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-5581-7c59-b3c6-68742488a199',2,'Two phones','Mari; Jüri','3MWX8K9R',1778144400,1778142600,1778144340,30,3,0,33,NULL,NULL,'[]',14,13);
INSERT INTO "teams" VALUES('01a2a6c5-55a5-75be-9c3e-ec5c4cf140cd','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-5581-7c59-b3c6-68742488a199',3,'Late, on paper','Mari; Jüri','4W65TYHH',1778144400,1778140810,1778144600,30,0,6,24,NULL,NULL,'[]',17,16);
INSERT INTO "teams" VALUES('01a2a6c5-55ac-70fb-9daf-52367eaa7499','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-5581-7c59-b3c6-68742488a199',4,'Typed in','Mari; Jüri','Q7H58Z6N',1778144400,1778144400,NULL,99,0,0,99,NULL,NULL,'[]',21,21);
INSERT INTO "teams" VALUES('01a2a6c5-55b5-7f31-8e63-2ad2a1e6d0ab','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-5581-7c59-b3c6-68742488a199',5,'Never started','Mari; Jüri','J6TRHFSD',1778144400,NULL,NULL,0,0,0,0,NULL,NULL,'[]',22,22);
INSERT INTO "teams" VALUES('01a2a6c5-55bb-7650-879d-968d40fb2e3d','01a2a6c5-5580-7089-b200-4ecf1d64a0c7','01a2a6c5-55b7-7db1-a77a-79eac86ade4e',6,'Alone in its class','Mari; Jüri','ZW7JPYKF',1778144400,1778144400,1778144400,20,0,0,20,NULL,NULL,'[]',28,26);
INSERT INTO "teams" VALUES('01a2a6c5-55cb-71df-9321-ac5dd235a2d6','01a2a6c5-54a6-7469-b399-d43ff526fb14','01a2a6c5-54a9-788c-b2fb-05a08b8a1fb3',3,'Kati','Kati','H76FYZDH',1778144400,1778144400,NULL,0,0,0,0,NULL,NULL,'[]',14,14);
INSERT INTO "teams" VALUES('01a2a6c5-55cb-7eaf-a616-56a0684ad63d','01a2a6c5-54a6-7469-b399-d43ff526fb14','01a2a6c5-54a9-788c-b2fb-05a08b8a1fb3',4,'Mart','Mart','Z85JA5NK',1778144400,1778144400,NULL,0,0,0,0,NULL,NULL,'[]',14,14);
CREATE TABLE user_teams (
    id         TEXT PRIMARY KEY,
    team_id    TEXT NOT NULL REFERENCES teams ON DELETE CASCADE,
    user_id    TEXT REFERENCES users ON DELETE SET NULL,
    guest_id   TEXT,
    revoked_at INTEGER,
    UNIQUE (team_id, id),
    UNIQUE (user_id, team_id)
) STRICT;
INSERT INTO "user_teams" VALUES('01a2a6c5-54b9-7e96-9132-90cbf59151dd','01a2a6c5-54b8-7405-a5c0-7798ff117b1b','01a2a6c5-54b5-7061-89c5-bc05f792eefc',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-54be-7126-9ac4-2a53dc8ad9dc','01a2a6c5-54be-718b-a776-1881b8b4666f','01a2a6c5-54bb-7485-979b-5b90ec6450bb',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-54f9-721c-8f94-8ee22fbb80a1','01a2a6c5-54f9-7af6-b0bf-d6bd1a030886','01a2a6c5-54f7-71f6-a91a-2adb20622522',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-5503-7502-83ac-fe4f18a87178','01a2a6c5-5503-7dcc-be11-130a98612b77','01a2a6c5-5501-7eef-8e05-9c9b183f63b0',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-550b-7205-978b-3bee6eef2de4','01a2a6c5-5503-7dcc-be11-130a98612b77','01a2a6c5-5506-73ca-88a6-d4665d7bba7c',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-5511-72e6-9e2d-bcc3087421f6','01a2a6c5-5511-763a-ad3b-087d9852f279','01a2a6c5-550e-767f-a208-712609c8ee9b',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-551b-7e0c-879a-46876b14fb92','01a2a6c5-551b-7483-8fe1-53f90df0a9ac','01a2a6c5-5518-70e0-9586-c028ecc61166',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-5527-7231-a3ad-5a82074b6dad','01a2a6c5-5527-7d5c-88b0-e8b966151245','01a2a6c5-5524-7ca7-85fa-e277643b6d84',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-552e-7297-92b2-6027a6cc092f','01a2a6c5-552e-73dd-adff-bc62a5603a3e','01a2a6c5-552c-7b82-bb9b-78480bc048ca',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-5543-7298-a34c-f9faa7934154','01a2a6c5-5543-7f8d-9a45-6aa5001ca063','01a2a6c5-5540-7458-8f03-6523f7689e5b',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-554c-7b6b-ae8f-cee9ae50c84b','01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','01a2a6c5-554a-7f9f-ab61-07d5d20e3bc8',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-5552-70b0-aaaa-c81255201d66','01a2a6c5-554c-7b63-8e9c-2df1d9cc862a','01a2a6c5-554f-7dbe-8b1e-3de9b38d7a09',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-5558-7a89-a553-f6f21987ab9e','01a2a6c5-5558-735b-a515-a07811a96351','01a2a6c5-5556-74e4-9816-c9eec63ecb39',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-5560-70cf-bfff-f9f9430869eb','01a2a6c5-5560-766a-812f-02e84e98ce67','01a2a6c5-555e-7125-904e-18a8a74b1b79',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-556d-744b-80af-cb7bd04f4b5f','01a2a6c5-556c-792c-9bd4-4a7f276e6cc9','01a2a6c5-556a-78ac-95c0-d05cc01cee9f',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-5574-768a-be16-11cc6bf8f35a','01a2a6c5-5574-7553-a7bf-e74439bf5112','01a2a6c5-5572-797f-8c41-75625926ac73',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-558f-72ed-802f-57b44934a1e5','01a2a6c5-558f-785a-b7be-53aa93f1fa5c','01a2a6c5-558c-7f68-9f40-b944145eddce',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-5599-7f65-9056-e74de53a3954','01a2a6c5-5599-7f38-89fb-d33e9786ab34','01a2a6c5-5597-7d88-aa2c-5ff43a0c415f',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-559f-7322-98c4-73031ac834af','01a2a6c5-5599-7f38-89fb-d33e9786ab34','01a2a6c5-559c-71a9-aa01-0b25f06a4bac',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-55a5-7a28-86b5-ab99298ca07c','01a2a6c5-55a5-75be-9c3e-ec5c4cf140cd','01a2a6c5-55a3-7911-9228-ea6180a4f487',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-55ac-7cb4-8edc-90036170897c','01a2a6c5-55ac-70fb-9daf-52367eaa7499','01a2a6c5-55aa-7dbb-a49b-ee38ecb9b2cd',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-55b5-7b30-9310-9807024d7d72','01a2a6c5-55b5-7f31-8e63-2ad2a1e6d0ab','01a2a6c5-55b3-7026-b7b5-aa35463d29b5',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-55bb-79c5-9b93-b8776fc78174','01a2a6c5-55bb-7650-879d-968d40fb2e3d','01a2a6c5-55b9-720e-a627-b4e57a3e4626',NULL,NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-55cb-77a3-a26f-4b50336dac80','01a2a6c5-55cb-71df-9321-ac5dd235a2d6',NULL,'01a2a6c5-55c4-7b8b-8919-492de5f59542',NULL);
INSERT INTO "user_teams" VALUES('01a2a6c5-55cb-7109-a15a-ed51fef53a2e','01a2a6c5-55cb-7eaf-a616-56a0684ad63d',NULL,'01a2a6c5-55c6-79b1-b492-e6cf03cb23c9',NULL);
CREATE TABLE users (
    id            TEXT PRIMARY KEY,
    login         TEXT NOT NULL UNIQUE,  -- the email, case-folded
    email         TEXT NOT NULL,
    first_name    TEXT NOT NULL,
    last_name     TEXT NOT NULL,
    password_hash TEXT NOT NULL,
    created_at    INTEGER NOT NULL,
    is_admin      INTEGER NOT NULL,
    disabled      INTEGER NOT NULL,
    login_version INTEGER NOT NULL,      -- in every JWT, so raising it ends them all
    limited_to    TEXT                   -- names the one competition that the account may use
) STRICT;
INSERT INTO "users" VALUES('01a2a6c5-549a-781e-b8f8-3befebcccfc7','organiser1@example.org','organiser1@example.org','','','$argon2id$v=19$m=8,t=2,p=1$n1OK8R6DEGIMwXhPaa3VOg$Q9tvvgu1Zso9inIZ/2d8WDhyyA1659buPn1gVpVmLT0',1778144400,0,0,1,NULL);
INSERT INTO "users" VALUES('01a2a6c5-54b5-7061-89c5-bc05f792eefc','user2@example.org','user2@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$UUqpNYaQUuodg/C+17rXGg$c6MdpAa6T48jqnvK/sPCtpKUpcZ7+/Ojdz83h6jh4mY',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-54bb-7485-979b-5b90ec6450bb','user3@example.org','user3@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$M4YwxhjDuJfyPsfY+x9jbA$1JPMvD5ZsumtP05IT/EO1+FQgR0xZOXtjgttk1h5ME8',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-54ce-7c45-81d5-741306a0e4d3','organiser4@example.org','organiser4@example.org','','','$argon2id$v=19$m=8,t=2,p=1$JoTQuldqzfkfA+Bcy9m71w$FKO8Zx9RQitdEKwxOV/UKZL0jje06CEIWJV9vbvVDCg',1778144400,1,0,1,NULL);
INSERT INTO "users" VALUES('01a2a6c5-54f7-71f6-a91a-2adb20622522','user5@example.org','user5@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$7b3XOmeMkdJay3kP4TyH8A$RrBfsD3VdTsAflU/0sh0AkNhjhQJasxz/TaSxhvJ4jY',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-5501-7eef-8e05-9c9b183f63b0','user6@example.org','user6@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$N2ZsbQ1hbE3p/f+/935PKQ$9VtlgL+b9Qm6xsFQcNzqGeJJ2aaMfkYuRy9oUOyQHhE',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-5506-73ca-88a6-d4665d7bba7c','user7@example.org','user7@example.org','Jüri','Järv','$argon2id$v=19$m=8,t=2,p=1$QyiFcC7FmPN+752z9j5HCA$ZdH5LulgvXqLY8g+eT8bhBh4rGp/2A7o5mIM3PJ19w8',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-550e-767f-a208-712609c8ee9b','user8@example.org','user8@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$lFIqRQgh5DyH0DoHoDSmVA$Kd6+nAoDnxxtLjEc7FtnxfR23CJtRV546YHK0qXtzgs',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-5518-70e0-9586-c028ecc61166','user9@example.org','user9@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$2FtLSSnlPOfcm9Na6z1HqA$s8dQBJ2Qsp/ahjkqNPHgfo58LmoQajGsoe7CBi5oD3k',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-5524-7ca7-85fa-e277643b6d84','user10@example.org','user10@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$PIeQEqKU8v5fi/GeE6K0dg$p7HVzNaIuY3vRGB0DKdAieYersn5MgvEjbn0lMip2+M',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-552c-7b82-bb9b-78480bc048ca','user11@example.org','user11@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$9J6zFsIYY0xpbS0FgDBmLA$UiyHRDzya53RgA/H0noprZURmXfkjxwk4hozv8UMw5E',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-5540-7458-8f03-6523f7689e5b','user12@example.org','user12@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$YKwVwhhjTGmN0XoPIeQcIw$dCESMJV/PAJNbtVjGkM9xFKVgZ6gUrC2QT3J4dN5m4Q',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-554a-7f9f-ab61-07d5d20e3bc8','user13@example.org','user13@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$DOG8937vPQeA8B5jTOm9Fw$JNgAbr5DQGhKNkCDaHq/tymQzwbicaxeYgKxjxgxGp8',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-554f-7dbe-8b1e-3de9b38d7a09','user14@example.org','user14@example.org','Jüri','Järv','$argon2id$v=19$m=8,t=2,p=1$sRbinJOy1vr/nzOGsBaC8A$phaImSNkr4uCLn4dOOImnsnNHwthdqxXBmRcMaftCU4',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-5556-74e4-9816-c9eec63ecb39','user15@example.org','user15@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$Uco5h3CuFQLA+L/3/l+rNQ$z8wS8EpQ86N1tWV6E/BR1rpreJ0SzMF7fVQDbHwmRAM',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-555e-7125-904e-18a8a74b1b79','user16@example.org','user16@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$8f6/V8qZU0opZYzRuvf+nw$RU69YuPJT+Xf4t7wUgCLAVAWxoCm51Oq5CTs4dJ0+pY',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-556a-78ac-95c0-d05cc01cee9f','user17@example.org','user17@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$v9fae08JAQBACEGIsVaqNQ$AeS0+xZPFxfqftYxJfyNb77OYpEJi/8EL0KHw/PFEkg',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-5572-797f-8c41-75625926ac73','user18@example.org','user18@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$X4txjpGSEoLwnhNCyBmjFA$Dshv8SYIpw90WVl0CAXl9IwgvwGwkpphnNxR8/kio5c',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-558c-7f68-9f40-b944145eddce','user19@example.org','user19@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$cs75X2vtXWuN0dp7b61VCg$i6E2SffTm9gBDOMTG+cAzpk6XTlp84n8NDri7sAL3A8',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-5597-7d88-aa2c-5ff43a0c415f','user20@example.org','user20@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$ofQ+J+Qcw3iv1ZrzXmvtPQ$IJF1pSpgB8kGJQgKBzIwJ1HXDaIXFwiGd2c+QQotHI4',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-559c-71a9-aa01-0b25f06a4bac','user21@example.org','user21@example.org','Jüri','Järv','$argon2id$v=19$m=8,t=2,p=1$4ZxTSqk15hwDYMz539vbWw$o010KGZnzqPPAPzyD9La78ZVpyxaz23rms9zqjMAFMU',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-55a3-7911-9228-ea6180a4f487','user22@example.org','user22@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$b41R6n3vPaf0vtdaKyVkjA$7D2zBhg8G2pVMqALdDCc6/7kqXXq2VlVl8X6tPeFY6c',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-55aa-7dbb-a49b-ee38ecb9b2cd','user23@example.org','user23@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$YAyhVGqt1XoPoVQKwbhXig$cRVVfdc5ty2VRCMBu4O947dCUnUb0Ip9HidKzSGsnhc',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-55b3-7026-b7b5-aa35463d29b5','user24@example.org','user24@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$Ver9P+ec09ob47zXei+FcA$Fc5W/BVrhGjNFdGG3s9E22kv0ApkEQfuVsCOqWln//8',1778144400,0,0,0,NULL);
INSERT INTO "users" VALUES('01a2a6c5-55b9-720e-a627-b4e57a3e4626','user25@example.org','user25@example.org','Mari','Mets','$argon2id$v=19$m=8,t=2,p=1$RgihdE7p3btXKuU8Z2wt5Q$/YaL54mMQdX01UL4m8KwitYNqTjoxLCY0hjURFFbnKM',1778144400,0,0,0,NULL);
CREATE INDEX refresh_tokens_by_user ON refresh_tokens (user_id);
CREATE INDEX login_cookies_by_user ON login_cookies (user_id);
CREATE INDEX contests_by_organisation ON contests (organisation_id);
CREATE INDEX teams_by_revision ON teams (contest_id, revision);
CREATE INDEX markings_by_team ON markings (team_id);
CREATE INDEX markings_by_revision ON markings (contest_id, revision);
CREATE INDEX held_scans ON sent_scans (contest_id) WHERE outcome = 'held';
CREATE INDEX adjustments_by_team ON adjustments (team_id);
CREATE INDEX audit_by_contest ON audit (contest_id);
CREATE TRIGGER audit_is_not_edited
BEFORE UPDATE OF seq, id, contest_id, team_id, at, action, before_json, after_json, reason ON audit
BEGIN
    SELECT RAISE(ABORT, 'the audit trail cannot be edited');
END;
CREATE TRIGGER audit_goes_only_with_its_contest BEFORE DELETE ON audit
WHEN EXISTS (SELECT 1 FROM contests WHERE id = OLD.contest_id)
BEGIN
    SELECT RAISE(ABORT, 'the audit trail cannot be edited');
END;
CREATE INDEX frozen_teams_by_revision ON frozen_teams (contest_id, revision);
CREATE INDEX frozen_markings_by_team ON frozen_markings (team_id);
CREATE VIEW live_markings AS
SELECT m.contest_id, m.revision, m.seq, m.id, m.team_id, t.name AS team_name, m.dt, m.score, c.kind, m.checkpoint_id
FROM markings AS m
CROSS JOIN teams AS t ON t.id = m.team_id
CROSS JOIN checkpoints AS c ON c.id = m.checkpoint_id;
CREATE INDEX lobbies_by_instructor ON lobbies (instructor_id);
CREATE INDEX lobbies_by_deadline ON lobbies (started_at + duration) WHERE ended_at IS NULL;
CREATE INDEX lobby_participants_by_lobby ON lobby_participants (lobby_id);
CREATE UNIQUE INDEX lobby_names ON lobby_participants (lobby_id, name_key) WHERE left_at IS NULL;
CREATE INDEX lobby_participants_by_team ON lobby_participants (team_id);
CREATE INDEX lobby_participants_by_user_team ON lobby_participants (user_team_id);
CREATE INDEX lobby_messages_by_lobby ON lobby_messages (lobby_id);
CREATE INDEX lobby_messages_by_participant ON lobby_messages (participant_id);
CREATE UNIQUE INDEX challenge_participants_by_user ON challenge_participants (user_id, challenge_id)
WHERE user_id IS NOT NULL;
CREATE INDEX stale_challenge_participants ON challenge_participants (challenge_id) WHERE stale;
CREATE TRIGGER challenge_participant_joins AFTER INSERT ON challenge_participants
BEGIN
    UPDATE challenges SET participants = participants + 1 WHERE id = NEW.challenge_id;
    UPDATE challenge_blocks SET size = size + 1 WHERE challenge_id = NEW.challenge_id AND place =
        (SELECT max(place) FROM challenge_blocks WHERE challenge_id = NEW.challenge_id AND place <= NEW.place);
END;
CREATE TRIGGER challenge_participant_moves AFTER UPDATE OF place ON challenge_participants
WHEN OLD.place != NEW.place
BEGIN
    UPDATE challenge_blocks SET size = size - 1 WHERE challenge_id = OLD.challenge_id AND place =
        (SELECT max(place) FROM challenge_blocks WHERE challenge_id = OLD.challenge_id AND place <= OLD.place);
    UPDATE challenge_blocks SET size = size + 1 WHERE challenge_id = NEW.challenge_id AND place =
        (SELECT max(place) FROM challenge_blocks WHERE challenge_id = NEW.challenge_id AND place <= NEW.place);
END;
CREATE TRIGGER challenge_participant_leaves AFTER DELETE ON challenge_participants
BEGIN
    UPDATE challenges SET participants = participants - 1, revision = revision + 1, top_revision = revision + 1
    WHERE id = OLD.challenge_id;
    UPDATE challenge_blocks SET size = size - 1 WHERE challenge_id = OLD.challenge_id AND place =
        (SELECT max(place) FROM challenge_blocks WHERE challenge_id = OLD.challenge_id AND place <= OLD.place);
END;
CREATE TRIGGER challenge_member_added AFTER INSERT ON user_teams
BEGIN
    UPDATE challenge_participants SET stale = 1 WHERE user_id = NEW.user_id;
END;
CREATE TRIGGER challenge_member_changed AFTER UPDATE ON user_teams
BEGIN
    UPDATE challenge_participants SET stale = 1 WHERE user_id = OLD.user_id OR user_id = NEW.user_id;
END;
CREATE TRIGGER challenge_member_removed AFTER DELETE ON user_teams
BEGIN
    UPDATE challenge_participants SET stale = 1 WHERE user_id = OLD.user_id;
END;
CREATE INDEX challenge_tokens_by_callsign ON challenge_tokens (callsign_key);
CREATE INDEX challenge_grants_by_participant ON challenge_grants (participant_id);
CREATE INDEX challenge_invites_by_challenge ON challenge_invites (challenge_id);
CREATE INDEX challenge_badges_by_challenge ON challenge_badges (challenge_id);
CREATE INDEX challenge_awards_by_badge ON challenge_awards (badge_id);
CREATE INDEX prediction_instances_by_contest ON prediction_instances (contest_id);
CREATE INDEX prediction_pairings_by_contest ON prediction_pairings (contest_id);
CREATE INDEX prediction_pairings_by_home ON prediction_pairings (home_team_id);
CREATE INDEX prediction_pairings_by_away ON prediction_pairings (away_team_id);
CREATE INDEX pools_by_instance ON pools (instance_id);
CREATE INDEX pools_by_creator ON pools (created_by);
CREATE INDEX pool_members_by_user ON pool_members (user_id);
CREATE TRIGGER pool_outlives_an_account AFTER UPDATE OF user_id ON pool_members WHEN NEW.user_id IS NULL
BEGIN
    UPDATE pool_members SET status = 'LEFT', role = 'PLAYER', left_at = coalesce(left_at, strftime('%s') * 1000)
    WHERE id = NEW.id;
    UPDATE pool_members SET role = 'HOST' WHERE OLD.role = 'HOST' AND id = (
        SELECT id FROM pool_members WHERE pool_id = NEW.pool_id AND status = 'ACTIVE' ORDER BY joined_at, rowid LIMIT 1
    );
    UPDATE pools SET revision = revision + 1 WHERE id = NEW.pool_id;
END;
CREATE INDEX pool_invites_by_pool ON pool_invites (pool_id);
CREATE INDEX pool_invites_by_creator ON pool_invites (created_by);
CREATE INDEX pool_picks_by_member ON pool_picks (member_id);
CREATE INDEX pool_results_by_creator ON pool_results (created_by);
CREATE INDEX prediction_audit_by_user ON prediction_audit (user_id);
CREATE TRIGGER prediction_audit_forgets_an_account AFTER UPDATE OF user_id ON prediction_audit WHEN NEW.user_id IS NULL
BEGIN
    UPDATE prediction_audit SET ip = NULL, user_agent = NULL WHERE rowid = NEW.rowid;
END;
COMMIT;
PRAGMA application_id = 1316320361;
PRAGMA user_version = 6;
