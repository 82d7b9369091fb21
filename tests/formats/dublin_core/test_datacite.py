import pytest

from tests.formats.dublin_core.routes import guards, record_of, reply, shown_to_guests
from tests.formats.importing import person

DATACITE = """<resource xmlns="http://datacite.org/schema/kernel-4">
<identifier identifierType="DOI">10.1234/fen</identifier>
<creators>
  <creator><creatorName>Su Lim</creatorName><givenName>Su</givenName><familyName>Lim</familyName>
    <nameIdentifier nameIdentifierScheme="ORCID">0000-0002-1825-0097</nameIdentifier>
    <affiliation>Ely College</affiliation><affiliation>Fen Trust</affiliation></creator>
  <creator><creatorName nameType="Organizational">Drains, Dykes and Sluices</creatorName></creator>
</creators>
<titles><title titleType="Subtitle">A survey</title><title>Fens</title></titles>
<publisher>Fen Press</publisher><publicationYear>2019</publicationYear>
<contributors><contributor contributorType="Editor"><contributorName>Vos, An</contributorName></contributor>
</contributors>
<dates><date dateType="Issued">2019-05-03</date><date dateType="Accepted">2019-01-02</date></dates>
<resourceType resourceTypeGeneral="JournalArticle"/>
<relatedIdentifiers>
  <relatedIdentifier relatedIdentifierType="DOI" relationType="IsPartOf">10.1234/all</relatedIdentifier>
  <relatedIdentifier relatedIdentifierType="Handle" relationType="Cites">hdl:55/1</relatedIdentifier>
</relatedIdentifiers>
<rightsList><rights rightsURI="https://creativecommons.org/licenses/by/4.0/">Attribution</rights></rightsList>
<descriptions><description descriptionType="Abstract">One.<br/><br/>Two.</description></descriptions>
<fundingReferences><fundingReference><funderName>Moor Trust</funderName><awardNumber>77</awardNumber>
</fundingReference></fundingReferences>
<relatedItems><relatedItem relationType="IsPublishedIn"><titles><title>Fen Studies</title></titles>
  <relatedItemIdentifier relatedItemIdentifierType="ISSN">0378-5955</relatedItemIdentifier>
  <volume>3</volume><firstPage>12</firstPage><lastPage>19</lastPage></relatedItem></relatedItems>
</resource>"""
OPENAIRE = """<oaire:resource><datacite:titles><datacite:title>Fens</datacite:title></datacite:titles>
<datacite:contributors><datacite:contributor contributorType="HostingInstitution">
  <datacite:contributorName>Fen Archive</datacite:contributorName>
  <datacite:nameIdentifier nameIdentifierScheme="e-mail">secret@fens.example</datacite:nameIdentifier>
</datacite:contributor></datacite:contributors>
<datacite:relatedIdentifiers><datacite:relatedIdentifier relatedIdentifierType="DOI" relationType="IsPartOf"
  >10.1234/fen</datacite:relatedIdentifier></datacite:relatedIdentifiers>
<datacite:dates><datacite:date dateType="Accepted">2019</datacite:date>
  <datacite:date dateType="Issued">2019</datacite:date><datacite:date dateType="Available">{}</datacite:date>
</datacite:dates>
<oaire:resourceType resourceTypeGeneral="literature">doctoral thesis</oaire:resourceType>
<dc:description>Drains.</dc:description>
<datacite:identifier identifierType="Handle">http://hdl.handle.net/55/7</datacite:identifier>
<datacite:rights rightsURI="http://purl.org/coar/access_right/{}">some access</datacite:rights>
<oaire:file>https://fens.example/secret.pdf</oaire:file>
<oaire:citationTitle>Fen Studies</oaire:citationTitle><oaire:citationIssue>2</oaire:citationIssue>
<oaire:licenseCondition uri="https://creativecommons.org/licenses/by/4.0/">Attribution</oaire:licenseCondition>
</oaire:resource>"""


@pytest.mark.parametrize(
    "content",
    [
        DATACITE,
        reply(DATACITE),
        reply(f"<oai_datacite><schemaVersion>4</schemaVersion><payload>{DATACITE}</payload></oai_datacite>"),
    ],
    ids=["alone", "datacite", "oai_datacite"],
)
def test_a_datacite_record(content):
    values = record_of(content).values
    assert values.pop("old_address", []) == values.pop("identifier", []) == ["oai:fens.example:7"] * ("OAI" in content)
    assert values == {
        "doi": "10.1234/fen",
        "creators": [
            person("Lim", "Su") | {"orcid": "0000-0002-1825-0097", "affiliations": ["Ely College", "Fen Trust"]},
            {"name": "Drains, Dykes and Sluices"},
        ],
        "title": "Fens",
        "subtitle": "A survey",
        "publisher": "Fen Press",
        "contributor": [person("Vos", "An") | {"role": "editor"}],
        "published_date": "2019-05-03",
        "accepted_date": "2019-01-02",
        "work_type": "article",
        "rights": "https://creativecommons.org/licenses/by/4.0/",
        "description": "One.\n\nTwo.",
        "funding": [{"funder": "Moor Trust", "award": "77"}],
        "container": "Fen Studies",
        "issn": ["0378-5955"],
        "volume": "3",
        "pages": "12-19",
        "extra": {
            "datacite.relatedIdentifier.IsPartOf": ["10.1234/all"],
            "datacite.relatedIdentifier.Cites": ["hdl:55/1"],
        },
    }


def test_an_openaire_record_from_dspace():
    record = record_of(reply(OPENAIRE.format("2019-06-01T09:00:00Z", "c_abf2")))
    expected = {
        "doi": "10.1234/fen",
        "published_date": "2019",
        "accepted_date": None,
        "contributor": None,
        "work_type": "thesis",
        "description": "Drains.",
        "container": "Fen Studies",
        "issue": "2",
        "rights": "https://creativecommons.org/licenses/by/4.0/",
        "old_address": ["hdl:55/7", "oai:fens.example:7"],
    }
    assert {name: record.values.get(name) for name in expected} == expected
    assert "secret" not in shown_to_guests(record)


@pytest.mark.parametrize(
    ("available", "right", "expected"),
    [
        ("2019-06-01", "c_abf2", (None, None, False)),
        ("2090-05-03", "c_f1cf", (None, "2090-05-03", False)),
        ("2020-05-03", "c_f1cf", (None, "2020-05-03", False)),
        ("2019-06-01T09:00:00Z", "c_f1cf", ("restricted", None, True)),
        ("", "c_16ec", ("institution", None, False)),
        ("", "c_14cb", ("restricted", None, True)),
    ],
)
def test_openaire_s_rights_of_access(available, right, expected):
    assert guards(record_of(reply(OPENAIRE.format(available, right)))) == expected
