\ Which depots should open to supply three towns? A depot has a weekly rent, and ships only if it is open.
Minimize
 cost: 500 open_north + 420 open_south + 300 open_port
   + 2 north_ash + 4 north_elm + 7 north_oak
   + 6 south_ash + 3 south_elm + 2 south_oak
   + 5 port_ash + 5 port_elm + 4 port_oak
Subject To
 ash: north_ash + south_ash + port_ash >= 60
 elm: north_elm + south_elm + port_elm >= 45
 oak: north_oak + south_oak + port_oak >= 50
 north: north_ash + north_elm + north_oak - 120 open_north <= 0
 south: south_ash + south_elm + south_oak - 100 open_south <= 0
 port: port_ash + port_elm + port_oak - 70 open_port <= 0
Binary
 open_north open_south open_port
End
