"""`lotsizing stock`."""

from lotsizing.cli.flags import ReadingFlags
from lotsizing.cli.morning import MorningFlags
from lotsizing.cli.replaying import ReplayFlags, Sales


def stock(*, files: Sales = None, morning: MorningFlags, replay: ReplayFlags, reading: ReadingFlags) -> None:
    """Show the books: the stock, what to use first, and real use beside the recipes'. It takes the flags of order."""
    from lotsizing.cli.order_files import OrderFiles
    from lotsizing.ordering.stock_results import histories_in, stock_of
    from lotsizing.reports.stock.count_sheet import CountSheet
    from lotsizing.reports.stock.report import StockReport

    replay.check_endings(morning.count_sheet)
    shops = morning.read(files, replay, reading)
    written = OrderFiles(shops, morning, replay.out or [], morning.inputs(files, reading))
    books = [stock_of(shop) for shop in shops]
    asked = {item.name for each in books for item in each.items if item.needs_a_count}
    sheet = CountSheet([item for each in books for item in histories_in(each)], asked)
    replay.finish([], StockReport(books), written.paths, write=lambda: written.write_count_sheet(sheet))
