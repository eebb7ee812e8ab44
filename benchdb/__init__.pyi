from .api.bench import Bench as Bench
from .api.bench import connect as connect
from .api.bench import predict as predict
from .errors import BenchdbError as BenchdbError
from .ingest.documents.reading import read_document as read_document
from .ingest.options import ReadOptions as ReadOptions
from .ingest.reading import read_tests as read_tests
from .ingest.refusal import Refused as Refused
from .ingest.templates import template as template
from .sources.download import Offline as Offline
from .stats.selection.selection import Selection as Selection
from .storage.backup import restore as restore

__version__: str
