"""Qualified terms that DSpace's sheets and its XML map alike, without the name of their schema."""

from editdesk.formats.mapping.targets import by_label

SHARED_TERMS = by_label("""
    funding funders: description.sponsorship, contributor.funder
    accepted_date: dateaccepted, date.accepted
    degree: degree.name, thesis.degree.name, type.qualificationname
    extent pages: format.extent, extent
    carrier: format.medium, medium
    refereed status: description.peerreviewed, peerreviewed, eprint.status
    note remark: description.note, description.notes
""")
