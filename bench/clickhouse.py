"""The inner join in ClickHouse, as JSON Lines on standard output: clickhouse.py PATTERNS DOCUMENTS"""

import json
import sys
from pathlib import Path

import chdb

patterns, documents = json.loads(Path(sys.argv[1]).read_text()), sys.argv[2]
quoted = ",".join("'" + pattern.replace("\\", "\\\\").replace("'", "\\'") + "'" for pattern in patterns)
if documents.endswith(".jsonl"):
    source, key = f"file('{documents}', JSONEachRow, 'id UInt64, text String')", "id"
else:
    source, key = f"file('{documents}', LineAsString, 'text String')", "_row_number"
chdb.query(
    f"""SELECT {key} AS document_id, arrayJoin(multiMatchAllIndices(text, [{quoted}])) AS pattern_id
    FROM {source} INTO OUTFILE '/dev/stdout' APPEND FORMAT JSONEachRow
    SETTINGS reject_expensive_hyperscan_regexps = 0"""
)
