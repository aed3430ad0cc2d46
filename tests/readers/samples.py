"""One small network, a triangle with a tail, in the forms that people save it."""

import ast
import gzip
import re

import analytic as an

ASKS_TO_EDIT = re.compile(r"; (mend|put|add|remove|write|close|quote|keep|merge|call|name every) ")

EDGES = [(1, 2), (2, 3), (1, 3), (3, 4), (4, 5)]
DEGREES = [1, 2, 2, 2, 3]
NAMES = [None, "Zoë Adam", "José", "O'Neil", "van der Berg", "Müller"]


def rows(form, edges=EDGES):
    return "".join(form.format(u, v, NAMES[u], NAMES[v]) + "\n" for u, v in edges)


def nodes(form):
    return rows(form, [(i, i) for i in range(1, 6)])


BOTH_WAYS = EDGES + [(v, u) for u, v in EDGES]


def matrix(mark, labels=(), diagonal="0"):
    def row(u):
        cells = (diagonal if u == v else str(int((u, v) in BOTH_WAYS)) for v in range(1, 6))
        return mark.join([*labels[u - 1 : u], *cells]) + "\n"

    return "".join(map(row, range(1, 6)))


NETWORKS = {
    "plain": rows("{} {}"),
    "snap": "# Directed graph: x\n# Nodes: 5 Edges: 5\n# FromNodeId\tToNodeId\n" + rows("{}\t{}"),
    "konect": "% sym unweighted\n% 5 5 5\n" + rows("{} {} 1 1199145600"),
    "huge ids": rows("{}000000000000000000000000 {}000000000000000000000000"),
    "savetxt": rows("{}.000000000000000000e+00 {}.000000000000000000e+00"),
    "networkx": rows("{} {} {{'weight': 2, 'kind': 'a b'}}"),
    "commas and spaces": rows("{}, {}, 0.5"),
    "arrows": rows("{} -> {}"),
    "time first": "t,i,j\n" + rows("100{0}{1},{0},{1}"),
    "csv": "source,target\n" + rows("{},{}"),
    "csv, other header": "citing,cited\n" + rows("{},{}"),
    "csv, reordered": "Id,Weight,Target,Source\n" + rows("9{0}{1},0.5,{1},{0}"),
    "pandas": ",u,v\n" + "".join(f"{i},{u},{v}\n" for i, (u, v) in enumerate(EDGES)),
    "pandas, unnamed": ",0,1\n" + "".join(f"{i},{u},{v}\n" for i, (u, v) in enumerate(EDGES)),
    "pandas, saved twice": ",Unnamed: 0,a,b\n" + rows("{0}{1},{0}{1},{0},{1}"),
    "R, filtered": '"from" "to"\n' + rows('"{1}{0}" {0} {1}'),
    "R, names": '"x"\t"y"\t"weight"\n' + rows('"{1}{0}"\t"{2}"\t"{3}"\t2'),
    "commented, time first": "# t i j\n" + rows("100{0}{1} {0} {1}"),
    "commented pair": "# timestamp,user_a,user_b,rssi\n" + rows("300,{},{},-88"),
    "id, u, v": "id,u,v\n" + rows("9{1}{0},{0},{1}"),
    "layers": "layerID nodeID nodeID weight\n" + rows("1 {} {} 1"),
    "namesakes": "source_name,source_id,target_name,target_id\n" + rows("Jo,{},Jo,{}"),
    "bars in a column": "source,target,pubmed\n" + rows("{2},{3},1{0}|1{1}"),
    "semicolons in a column": "from,to,tags\n" + rows("{},{},a;b"),
    "spaces, commas in a column": "source target tags\n" + rows("g{0} g{1} GO:{0},GO:{1}"),
    "spaces, bars in a column": "from to pubmed\n" + rows("g{0} g{1} 1{0}|1{1}"),
    "bars in names": ",source,target\n" + rows("{0}{1},sp|P{0}|X,sp|P{1}|X"),
    "bars in names, spaces": rows("G{0}|{0} G{1}|{1}"),
    "bars": "Source|Target|Weight\n" + rows("{2}|{3}|1"),
    "commas in names": "From;To\n" + rows("{2}, A;{3}, A"),
    "gephi": "Source,Target,Type,Id,Label,Weight\n" + rows("{0},{1},Undirected,{0}{1},,1.0"),
    "semicolons": "Mein Netz\n\nQuelle;Ziel;Gewicht\n" + rows("{};{};0,5"),
    "names": "From,To\n" + rows("{2},{3}"),
    "quoted names": rows('"{2}" "{3}"'),
    "names, tabs, times": rows("{2}\t{3}\t2020-01-01 10:00"),
    "mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n% note\n5 5 5\n" + rows("{1} {0}"),
    "mtx, general": "%%MatrixMarket matrix coordinate real general\n5 5 10\n"
    + rows("{} {} 0.5", BOTH_WAYS),
    "mtx, no banner": "5 5 5\n" + rows("{} {}"),
    "mtx, no banner, weights": "5 5 5\n" + rows("{} {} 1"),
    "mtx, no size": "%MatrixMarket matrix coordinate pattern symmetric\n" + rows("{} {}"),
    "gml": 'Creator "a [b]"\ngraph\n[\n'
    + nodes('node [ id {} label "same" ]')
    + rows("edge [ source {} target {} ]")
    + "]\n",
    "gml, repeated arcs": "graph [\ndirected 1\n"
    + nodes("node [ id {} ]")
    + rows("edge [ source {} target {} ]", BOTH_WAYS * 2)
    + "]",
    "graphml": '<?xml version="1.0"?>\n<graphml xmlns="urn:x"><graph edgedefault="undirected">\n'
    + nodes('<node id="{2}"/>')
    + rows('<edge source="{2}" target="{3}"/>')
    + "</graph></graphml>\n",
    "pajek": "*Vertices 5\n" + nodes('{0} "{2}" 0.1 0.2') + "*Arcs\n*Edges\n" + rows("{} {} 1"),
    "pajek, lists": "*Network x\n*vertices 5\n*edgeslist\n1 2 3\n2 3\n4 3 5\n",
    "pajek, signs": "*Vertices 5\n*Arcslist\n1 2 -3\n2 3\n4 -3 5\n",
    "pajek, matrix": "*Vertices 5\n*Matrix\n" + matrix(" "),
    "empty last cells": "from,to,note\na,b,x\nb,c,\nc,a,y\nc,d,\nd,e,z\n",
    "konect, mixed": "% sym positive\n1 2\n2 3 4\n1 3\n3 4 2\n4 5\n",
    "konect, dynamic": "% sym dynamic\n5 1 -1 9\n1 5 +1 8\n2 1 -1 1\n" + rows("{} {} +1 7"),
    "matrix": matrix(" "),
    "matrix, size": "5 5\n" + matrix(" "),
    "matrix, title": "My network\n\n" + matrix(";").replace("1", "0,5"),
    "matrix, names": "," + ",".join(NAMES[1:]) + "\n" + matrix(",", NAMES[1:]),
    "matrix, no diagonal": "id\ta\tb\tc\td\te\n" + matrix("\t", "abcde", "-"),
    "matrix, R": '"","X1","X2","X3","X4","X5"\n' + matrix(",", "12345", "NA"),
    "matrix, one triangle": ",a,b,c,d,e\na,,,,,\nb,1,,,,\nc,1,1,,,\nd,0,0,1,,\ne,0,0,0,1,\n",
    "neighbours": "1 2 3\n2 1 3\n3 1 2 4\n4 3 5\n5 4\n",
    "neighbours, once": "a,b,c\nb,c,\nc,d,\nd,e,\ne,,\n",
    "neighbours, colons": "1: 2, 3\n2: 3\n3: 4\n4: 5\n5:\n",
    "neighbours, one cell": "1\t2,3\n2\t1,3\n3\t1,2,4\n4\t3,5\n5\t4\n",
    "lgl": "# a\nb 2\nc 0.5\n# b\nc 1\n# c\nd 1\n# d\ne 1\n",
    "sif": rows("{2}\tpp\t{3}"),
    "sif, lists": "a pp b c\nb pd c\nd pp c e\n",
    "metis": "% note\n5 5\n2 3\n1 3\n1 2 4\n3 5\n4\n",
    "dimacs": "c note\np edge 5 5\n" + rows("e {} {}"),
    "dimacs, arcs": "p sp 5 5\n" + rows("a {} {} 7"),
    "dimacs, bare": rows("e {} {}"),
    "pace": "p tw 5 5\nc note\n" + rows("{} {}"),
    "steiner": "SECTION Graph\nNodes 5\nEdges 5\n" + rows("E {} {} 1") + "END\nEOF\n",
    "dl": "DL N = 5\nlabels:\na,b,c,d,e\nData:\n" + matrix(" "),
    "dl, embedded": "dl n=5 labels embedded\ndata:\na b c d e\n" + matrix(" ", "abcde"),
    "dl, half": "dl n=5 format=lowerhalf diagonal=absent\ndata:\n1\n1 1\n0 0 1\n0 0 0 1\n",
    "dl, names": "dl n=5\nformat=el1\nlabels embedded:\ndata:\n" + rows('"{2}" "{3}" 2'),
    "dl, lists": "dl n=5, format=nodelist1\ndata:\n1 2 3\n2 3\n4 3 5\n",
    "gexf": "<gexf><graph><nodes>\n"
    + nodes('<node id="{0}" label="{2}"/>')
    + "</nodes><edges>\n"
    + rows('<edge source="{}" target="{}"/>')
    + "</edges></graph></gexf>\n",
    "json, pairs": str([list(edge) for edge in EDGES]),
}

TABLE = "".join(f"{k},{n}\n" for k, n in [(1, 1), (2, 3), (3, 1)])
DEGREE_FILES = {
    "column": "2\n1\n2\n3\n2\n",
    "titled column": "My degrees\n\ndegree\n2\n1\n2\n3\n2\n",
    "savetxt": "".join(f"{k:.18e}\n" for k in DEGREES),
    "empty notes": "degree,notes\n" + "".join(f"{k},\n" for k in DEGREES),
    "row": "2, 1, 2, 3, 2\n",
    "list": "[2, 1, 2,\n 3, 2]\n",
    "table": TABLE,
    "any header": "links per person,how many\n" + TABLE,
    "probabilities": "# k p\n1 0.2\n2 0.6\n3 0.2\n",
    "decimal commas": "Grad;Anteil\n1;0,2\n2;0,6\n3;0,2\n",
    "percent": "k\tshare\n1\t20%\n2\t60%\n3\t20%\n",
    "reversed": "count,degree\n1,1\n3,2\n1,3\n",
    "by node": "node,degree\n" + "".join(f"{i},{k}\n" for i, k in enumerate(DEGREES)),
    "by name": "".join(f"{name},{k}\n" for name, k in zip(NAMES[1:], DEGREES, strict=True)),
}

SAVINGS = {
    "utf-8": str.encode,
    "marked": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-32": lambda text: text.encode("utf-32"),
    "code page": lambda text: text.encode("cp1252"),
    "bare CR": lambda text: text.replace("\n", "\r").encode(),
    "blank rows": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "capitals": lambda text: text.upper().replace("<?XML VERSION", "<?xml version").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


def advised(path, read=an.read_network, **options):
    """What the file gives, or else every reading to which the calls in its errors lead."""
    try:
        return [read(path, **options)]
    except an.InvalidInput as error:
        calls = re.findall(rf"{read.__name__}\(path, (\w+)=(\(\d+, \d+\)|[\w']+)\)", str(error))
    new = [{name: ast.literal_eval(value)} for name, value in calls if name not in options]
    return [found for option in new for found in advised(path, read, **options, **option)]
