"""The query in docs/dspace.md, on the columns of DSpace's tables that it uses."""

import re
from pathlib import Path
from uuid import uuid4

from tests.formats.dspace.exports import from_zip, guards, item, sheet
from tests.server.helpers import needs_postgres

DOCS = Path(__file__).parents[3] / "docs" / "dspace.md"
TABLES = """
    CREATE TABLE item (uuid uuid, withdrawn boolean, discoverable boolean);
    CREATE TABLE handle (handle varchar(256), resource_id uuid);
    CREATE TABLE item2bundle (bundle_id uuid, item_id uuid);
    CREATE TABLE bundle2bitstream (bundle_id uuid, bitstream_id uuid);
    CREATE TABLE epersongroup (uuid uuid, name varchar(250));
    CREATE TABLE resourcepolicy (
        dspace_object uuid, epersongroup_id uuid, action_id integer, start_date date, end_date date
    );
    CREATE TABLE metadataschemaregistry (metadata_schema_id integer, short_id varchar(32));
    CREATE TABLE metadatafieldregistry (
        metadata_field_id integer, metadata_schema_id integer, element varchar(64), qualifier varchar(64)
    );
    CREATE TABLE metadatavalue (dspace_object_id uuid, metadata_field_id integer, text_value text);
    INSERT INTO metadataschemaregistry VALUES (1, 'dc'), (2, 'dcterms');
    INSERT INTO metadatafieldregistry VALUES
        (64, 1, 'title', NULL), (65, 1, 'title', 'alternative'), (9, 2, 'title', NULL)
"""
GROUPS = {"Anonymous": uuid4(), "Campus": uuid4()}
READ, WITHDRAWN_READ = 0, 12


def policy(group="Anonymous", action=READ, start=None, end=None):
    return GROUPS[group], action, start, end


FILES = {
    'open, "é".txt': ([policy(), policy("Campus")], "open"),
    "ended.txt": ([policy(start="2001-02-03")], "open"),
    "embargoed.txt": ([policy(start="2091-02-03"), policy("Campus")], "closed until 2091-02-03"),
    "campus.txt": ([policy("Campus")], "closed"),
    "leased.txt": ([policy(end="2091-02-03")], "closed"),
    "withdrawn.txt": ([policy(action=WITHDRAWN_READ)], "closed"),
    "none.txt": ([], "closed"),
}


class DSpace:
    def __init__(self, connection):
        self.connection = connection
        connection.execute(TABLES)
        for name, key in GROUPS.items():
            self.insert("epersongroup", key, name)

    def insert(self, table, *row):
        self.connection.execute(f"INSERT INTO {table} VALUES ({', '.join(['%s'] * len(row))})", row)

    def named(self, name, policies=()):
        key = uuid4()
        for field, text in ((64, name), (65, "another"), (9, "another")):
            self.insert("metadatavalue", key, field, text)
        for one in policies:
            self.insert("resourcepolicy", key, *one)
        return key

    def item(self, handle, policies, withdrawn=False, discoverable=True, **bundles):
        key = self.named("Peat", policies)
        self.insert("item", key, withdrawn, discoverable)
        self.insert("handle", handle, key)
        for name, files in bundles.items():
            self.insert("item2bundle", bundle := self.named(name), key)
            for file, (its_policies, _) in files.items():
                self.insert("bundle2bitstream", bundle, self.named(file, its_policies))


@needs_postgres
def test_the_query_makes_a_sheet_that_an_import_reads(databases):
    import psycopg

    (query,) = re.findall(r"```sql\n(.*?)```", DOCS.read_text(), re.S)
    with psycopg.connect(databases.new()) as connection:
        dspace = DSpace(connection)
        dspace.item("2077/1", [policy()], ORIGINAL=FILES, TEXT={"none.txt": ([policy()], "open")})
        dspace.item("2077/2", [policy(action=WITHDRAWN_READ)], withdrawn=True)
        dspace.item("2077/3", [policy()], discoverable=False)
        dspace.item("2077/4", [policy("Campus"), policy(start="2091-02-03")])
        dspace.item("2077/5", [policy(start="2001-02-03")])
        with connection.cursor().copy(query) as rows:
            made = b"".join(map(bytes, rows))
    tree = item("1", contents="\n".join(FILES), files=FILES, handle="2077/1")
    for number in range(2, 6):
        tree |= item(str(number), contents="", files=(), handle=f"2077/{number}")
    found = from_zip(tree, policies=sheet(made), file_access="open")
    assert (guards(found), found.warnings) == ({name: guard for name, (_, guard) in FILES.items()}, [])
    states = ("withdrawn", "not discoverable", "not readable by everyone")
    assert [one.not_public for one in found.records] == [None, *(f"it is {state} in DSpace" for state in states), None]
