1 0 v1
2 4 mhl,v2
