<?xml version="1.0" encoding="utf-8"?>
<!--
  This desk's rules, in EPrints Script. Each <issue> that a record reaches is shown to its editor and recorded by
  the audit. To switch a rule off, add disabled="1" to it. After any change, run: editdesk rules check
-->
<issues xmlns="http://eprints.org/ep3/issues" xmlns:epc="http://eprints.org/ep3/control">

  <epc:if test="(publication_status = 'submitted' or publication_status = 'in_press')
                and published_date.is_set() and published_date lt today().datemath(-2, 'year')">
    <issue type="old_but_not_published" field="publication_status" fix="mark_published">
      Still <epc:print expr="publication_status"/>, two years after its date (<epc:print expr="published_date"/>).
      If it has come out, set the publication status to published.
    </issue>
  </epc:if>

  <epc:foreach expr="creators_name" iterator="person">
    <epc:if test="$person{family}.strlen() lt 2 and !$person{family}.is_cjk()">
      <issue type="short_family_name" issue_id="short_family_name_{$person}" fix="swap_names">
        <epc:choose>
          <epc:when test="$person{family}.is_set()">One-letter family name</epc:when>
          <epc:otherwise>No family name</epc:otherwise>
        </epc:choose>
        in "<epc:print expr="$person"/>". Swap the names if they are back to front, or write the family name in full.
      </issue>
    </epc:if>
  </epc:foreach>

  <epc:if test="publication_status = 'published' and work_type = 'article' and !issn.is_set()">
    <issue type="published_but_no_issn">A published article without an ISSN. Add the ISSN of its journal.</issue>
  </epc:if>

  <epc:foreach expr="isbn" iterator="number">
    <epc:if test="!$number.is_valid_isbn()">
      <issue type="wrong_check_digit" issue_id="wrong_check_digit_isbn_{$number}">
        The ISBN <epc:print expr="$number"/> fails its check digit. Compare it with the book and correct it.
      </issue>
    </epc:if>
  </epc:foreach>

  <epc:foreach expr="issn" iterator="number">
    <epc:if test="!$number.is_valid_issn()">
      <issue type="wrong_check_digit" issue_id="wrong_check_digit_issn_{$number}">
        The ISSN <epc:print expr="$number"/> fails its check digit. Compare it with the journal and correct it.
      </issue>
    </epc:if>
  </epc:foreach>

</issues>
