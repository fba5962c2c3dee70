BEGIN TRANSACTION;
CREATE TABLE dpfstore_alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT dpfstore_alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "dpfstore_alembic_version" VALUES('0001');
CREATE TABLE dpfstore_change (
	graph TEXT NOT NULL, 
	version BIGINT NOT NULL, 
	parent BIGINT NOT NULL, 
	token BIGINT NOT NULL, 
	changes TEXT, 
	PRIMARY KEY (graph, version)
)
 WITHOUT ROWID

;
INSERT INTO "dpfstore_change" VALUES('default',1,-1013898856940780008,-3210267710869839804,'[[["A","a",false],["a",null,false],["a ","a",false],["\u00e1","a",false],["\ud83c\udf33","a",false],["it''s; \\ \"x\" -- %s :b","a",false],["two\nlines","a",false],["007","a",false],["xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx","a",false]],[]]');
INSERT INTO "dpfstore_change" VALUES('default',2,-3210267710869839804,-2429820163637528174,'[[["self","self",false],["tail","p",false],["p","q",false],["q","r",false],["r","s",false],["s","p",false]],[]]');
INSERT INTO "dpfstore_change" VALUES('default',3,-2429820163637528174,-2759986561216754051,'[[["leaf","older",false],["older","old",false],["old","a",false],["gone","a",false]],[]]');
INSERT INTO "dpfstore_change" VALUES('default',4,-2759986561216754051,7216091523950177594,'[[["older","old",true]],[]]');
INSERT INTO "dpfstore_change" VALUES('default',5,7216091523950177594,-5614092979797452236,'[[["old","a",true]],[]]');
INSERT INTO "dpfstore_change" VALUES('default',6,-5614092979797452236,-6873575833129066782,'[[["s","p",true]],[]]');
INSERT INTO "dpfstore_change" VALUES('default',7,-6873575833129066782,2518257436575935193,'[[],["gone"]]');
INSERT INTO "dpfstore_change" VALUES('emptied',1,3090611894322577523,1016718312176339517,NULL);
INSERT INTO "dpfstore_change" VALUES('emptied',2,1016718312176339517,-7650805277807784262,NULL);
INSERT INTO "dpfstore_change" VALUES('numbers',1,6147399829821278706,-899746113073251318,'[[["-9223372036854775808","0",false],["0","1",false],["9223372036854775807","0",false],["1",null,false]],[]]');
INSERT INTO "dpfstore_change" VALUES('numbers',2,-899746113073251318,-6279151750705028701,'[[["0","1",true]],[]]');
INSERT INTO "dpfstore_change" VALUES('Ünique ids',1,1045856189421230570,-6801462092539442978,'[[["00000000-0000-0000-0000-000000000001","ffffffff-ffff-ffff-ffff-ffffffffffff",false],["ffffffff-ffff-ffff-ffff-ffffffffffff",null,false]],[]]');
CREATE TABLE dpfstore_graph (
	name TEXT NOT NULL, 
	key_type VARCHAR(8), 
	acyclic BOOLEAN NOT NULL, 
	version BIGINT NOT NULL, 
	token BIGINT NOT NULL, 
	PRIMARY KEY (name)
)
 WITHOUT ROWID

;
INSERT INTO "dpfstore_graph" VALUES('default','str',0,7,2518257436575935193);
INSERT INTO "dpfstore_graph" VALUES('emptied','str',0,2,-7650805277807784262);
INSERT INTO "dpfstore_graph" VALUES('numbers','int',1,2,-6279151750705028701);
INSERT INTO "dpfstore_graph" VALUES('unused',NULL,0,0,-4324082498911648470);
INSERT INTO "dpfstore_graph" VALUES('Ünique ids','uuid',0,1,-6801462092539442978);
CREATE TABLE dpfstore_pointer (
	graph TEXT NOT NULL, 
	"key" TEXT NOT NULL, 
	target TEXT, 
	is_alias BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (graph, "key")
)
 WITHOUT ROWID

;
INSERT INTO "dpfstore_pointer" VALUES('default','007','a',0);
INSERT INTO "dpfstore_pointer" VALUES('default','A','a',0);
INSERT INTO "dpfstore_pointer" VALUES('default','a',NULL,0);
INSERT INTO "dpfstore_pointer" VALUES('default','a ','a',0);
INSERT INTO "dpfstore_pointer" VALUES('default','it''s; \ "x" -- %s :b','a',0);
INSERT INTO "dpfstore_pointer" VALUES('default','leaf','older',0);
INSERT INTO "dpfstore_pointer" VALUES('default','old','a',1);
INSERT INTO "dpfstore_pointer" VALUES('default','older','old',1);
INSERT INTO "dpfstore_pointer" VALUES('default','p','q',0);
INSERT INTO "dpfstore_pointer" VALUES('default','q','r',0);
INSERT INTO "dpfstore_pointer" VALUES('default','r','s',0);
INSERT INTO "dpfstore_pointer" VALUES('default','s','p',1);
INSERT INTO "dpfstore_pointer" VALUES('default','self','self',0);
INSERT INTO "dpfstore_pointer" VALUES('default','tail','p',0);
INSERT INTO "dpfstore_pointer" VALUES('default','two
lines','a',0);
INSERT INTO "dpfstore_pointer" VALUES('default','xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx','a',0);
INSERT INTO "dpfstore_pointer" VALUES('default','á','a',0);
INSERT INTO "dpfstore_pointer" VALUES('default','🌳','a',0);
INSERT INTO "dpfstore_pointer" VALUES('numbers','-9223372036854775808','0',0);
INSERT INTO "dpfstore_pointer" VALUES('numbers','0','1',1);
INSERT INTO "dpfstore_pointer" VALUES('numbers','1',NULL,0);
INSERT INTO "dpfstore_pointer" VALUES('numbers','9223372036854775807','0',0);
INSERT INTO "dpfstore_pointer" VALUES('Ünique ids','00000000-0000-0000-0000-000000000001','ffffffff-ffff-ffff-ffff-ffffffffffff',0);
INSERT INTO "dpfstore_pointer" VALUES('Ünique ids','ffffffff-ffff-ffff-ffff-ffffffffffff',NULL,0);
COMMIT;
