"""From files to instances, in four steps, each in a folder.

`formats` turns bytes into a grid of cells. `columns` finds the table in a grid, and gives each column its role.
`tables` reads demand, items and stock by those roles. `cells` knows how a number, a date or a unit is written.
"""
