"""An OAI-PMH repository that changes, as a route for `serving`."""

from dataclasses import replace

from tests.formats.remote.loopback import oai_reply

PAGE_SIZE = 2
_METADATA = {
    "oai_dc": '<oai_dc:dc xmlns:oai_dc="urn:oai_dc" xmlns:dc="http://purl.org/dc/elements/1.1/">'
    "<dc:title>{title}</dc:title>{more}</oai_dc:dc>",
    "dim": '<dim xmlns="http://www.dspace.org/xmlns/dspace/dim"><field mdschema="dc" element="title">{title}</field>'
    '<field mdschema="dc" element="publisher">Only in dim</field>{more}</dim>',
    "xoai": '<metadata xmlns="http://www.lyncode.com/xoai"><element name="dc"><element name="title"><element name="en">'
    '<field name="value">{title}</field></element></element></element>'
    '<element name="others"><field name="lastModifyDate">{stamp}</field></element></metadata>',
    "marcxml": '<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader>'
    '<datafield tag="245" ind1="0" ind2="0"><subfield code="a">{title}</subfield></datafield>{more}</record>',
}


def oai_error(code, status=200):
    return replace(oai_reply(f'<error code="{code}"/>'), status=status)


class Repository:
    """Its items are numbered from 1. Like Invenio, it sends errors with status 422."""

    def __init__(self, *titles, formats=("oai_dc",)):
        self.formats, self.only_simple, self.more = formats, set(), {}
        self.fault = lambda query: None
        """Gives an answer in place of the right one."""
        self.tokens, self.queries = {}, []
        self.items, self.day = {}, 1
        for number, title in enumerate(titles, 1):
            self.put(number, title)

    @property
    def now(self):
        return f"2024-03-{self.day:02}T12:00:00Z"

    def put(self, number, title):
        """A day passes after each change."""
        self.items[number] = (title, self.now)
        self.day += 1

    def delete(self, number):
        self.put(number, None)

    def __call__(self, request):
        query = request.query
        self.queries.append(query)
        if fault := self.fault(query):
            return fault
        if query["verb"] == "ListMetadataFormats":
            listed = (
                f"<metadataFormat><metadataPrefix>{one}</metadataPrefix></metadataFormat>" for one in self.formats
            )
            return self._reply(query, "".join(listed))
        if "resumptionToken" in query and query["resumptionToken"] not in self.tokens:
            return oai_error("badResumptionToken", 422)
        return self._list(*self.tokens.get(query.get("resumptionToken"), (query, 0)))

    def _list(self, query, start):
        prefix = query["metadataPrefix"]
        if prefix not in self.formats:
            return oai_error("cannotDisseminateFormat", 422)
        numbers = [
            number
            for number, (_, stamp) in self.items.items()
            if stamp >= query.get("from", "") and (prefix == "oai_dc" or number not in self.only_simple)
        ]
        if not numbers:
            return replace(
                oai_reply(f'<responseDate>{self.now}</responseDate><error code="noRecordsMatch"/>'), status=422
            )
        end = start + PAGE_SIZE
        token = f"{prefix}-{end}-{len(self.queries)}" if numbers[end:] else ""
        if token:
            self.tokens[token] = (query, end)
        items = "".join(self._item(query, number) for number in numbers[start:end])
        return self._reply(query, f"{items}<resumptionToken>{token}</resumptionToken>")

    def _item(self, query, number):
        (title, stamp), prefix = self.items[number], query["metadataPrefix"]
        status = "" if title else ' status="deleted"'
        header = f"<header{status}><identifier>oai:test:{number}</identifier><datestamp>{stamp}</datestamp></header>"
        if query["verb"] == "ListIdentifiers":
            return header
        content = _METADATA[prefix].format(title=title, stamp=stamp, more=self.more.get(prefix, ""))
        metadata = f"<metadata>{content}</metadata>"
        return f"<record>{header}{metadata if title else ''}</record>\n"

    def _reply(self, query, content):
        return oai_reply(f"<responseDate>{self.now}</responseDate><{query['verb']}>{content}</{query['verb']}>")
