\ A week in a furniture workshop: what to make, and how many hours of carpentry to hire in or out.
Maximize
 profit: 45 chairs + 80 tables + 60 shelves - 12 hired - 500
Subject To
 timber:    5 chairs + 20 tables + 10 shelves <= 700
 carpentry: 2 chairs + 3 tables + 3 shelves - hired <= 160
 seating:   0 <= chairs - 4 tables <= 20
Bounds
 shelves <= 12
 -40 <= hired <= 30
End
