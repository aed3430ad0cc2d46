"""Write a graph with the nodes 0 to n - 1 as NetworkX, SciPy, NumPy, pandas and csv do."""

import csv
import io
import json
import tarfile
import warnings
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import scipy.io
from scipy import sparse


def written(write):
    write(stream := io.BytesIO())
    return stream.getvalue()


def as_csv(rows, **options):
    csv.writer(stream := io.StringIO(), **options).writerows(rows)
    return stream.getvalue()


def as_zip(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return stream.getvalue()


def as_tar(members):
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode="w") as archive:
        for name, text in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(text.encode())
            archive.addfile(entry, io.BytesIO(text.encode()))
    return stream.getvalue()


def as_workbook(**sheets):
    book = openpyxl.Workbook()  # Its first sheet stays empty.
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return written(book.save)


def as_mat(variables, **options):
    return written(lambda stream: scipy.io.savemat(stream, variables, **options))


def as_npz(**arrays):
    return written(lambda stream: np.savez(stream, **arrays))


def as_npy(array):
    return written(lambda stream: np.save(stream, array))


def dense(graph):
    return nx.to_numpy_array(graph, dtype=int)


def names(graph):
    return [f"n{'abcdefghijklmnopqrstuvwxyz'[i]}" for i in graph]


def named(graph):
    return nx.relabel_nodes(graph, dict(enumerate(names(graph))))


def frame(graph):
    return pd.DataFrame(dense(graph), names(graph), names(graph))


def by_networkx(write, change=lambda graph: graph, **options):
    return lambda graph: written(lambda stream: write(change(graph), stream, **options))


def by_savetxt(table, **options):
    return lambda graph: written(lambda stream: np.savetxt(stream, table(graph), **options))


def by_json(convert):
    def write(graph):
        with warnings.catch_warnings(action="ignore"):
            return json.dumps(convert(graph))

    return write


def by_save_npz(kind):
    def write(graph):
        with warnings.catch_warnings(action="ignore"):
            matrix = sparse.coo_array(dense(graph)).asformat(kind)
        return written(lambda stream: sparse.save_npz(stream, matrix))

    return write


def as_r(graph, corner, delimiter, labels=None):
    top = labels or [f"V{i + 1}" for i in graph]
    side = labels or [str(i + 1) for i in graph]
    rows = [[name, *row] for name, row in zip(side, dense(graph).tolist(), strict=True)]
    return as_csv([corner + top, *rows], delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC)


def simple(graph):
    graph = nx.Graph(graph)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return graph


def as_metis(graph, code=""):
    graph, weight = simple(graph), " 7" * code.endswith("1")
    rows = ("3 " * (code == "11") + " ".join(f"{v + 1}{weight}" for v in graph[u]) for u in graph)
    return f"{len(graph)} {graph.number_of_edges()} {code}\n" + "".join(f"{r}\n" for r in rows)


def counted(head, form):
    return lambda graph: (
        head.format(n=len(graph), m=graph.number_of_edges())
        + "".join(form.format(u + 1, v + 1) for u, v in graph.edges)
    )


def as_lgl(graph):
    graph = named(graph)
    return "".join(f"# {u}\n" + "".join(f"{v}\n" for v in graph[u]) for u in graph)


def as_sif(graph, kind="pp", delimiter="\t"):
    graph = named(graph)
    rows = [*([u, kind, v] for u, v in graph.edges), *([u] for u in nx.isolates(graph))]
    return as_csv(rows, delimiter=delimiter)


def edges(graph):
    return np.array(list(graph.edges), int).reshape(-1, 2)


#: These carry a mark of their format, so they are never refused.
MARKED = {
    "gml": by_networkx(nx.write_gml),
    "graphml": by_networkx(nx.write_graphml),
    "gexf": by_networkx(nx.write_gexf),
    "pajek": by_networkx(nx.write_pajek),
    "graph6": by_networkx(nx.write_graph6, simple),
    "graph6, bare": by_networkx(nx.write_graph6, simple, header=False),
    "sparse6": by_networkx(nx.write_sparse6, nx.Graph, header=False),
    "node-link": by_json(nx.node_link_data),
    "node-link, names": by_json(lambda graph: nx.node_link_data(named(graph))),
    "adjacency data": by_json(nx.adjacency_data),
    "cytoscape": by_json(nx.cytoscape_data),
    "dict of lists": by_json(nx.to_dict_of_lists),
    "dict of dicts": by_json(nx.to_dict_of_dicts),
    "pandas, json": lambda g: frame(g).to_json(),
    "mtx": lambda g: written(lambda s: scipy.io.mmwrite(s, sparse.coo_array(dense(g)))),
    "mtx, dense": lambda g: written(lambda s: scipy.io.mmwrite(s, dense(g))),
    **{f"npz, {kind}": by_save_npz(kind) for kind in ("csr", "csc", "coo", "bsr", "dia")},
    "mat": lambda g: as_mat({"A": sparse.csc_array(dense(g) * 1.0)}),
    "mat, logical": lambda g: as_mat({"A": sparse.csc_array(dense(g) > 0)}, do_compression=True),
    "mat, version 4": lambda g: as_mat({"A": sparse.csc_array(dense(g) * 1.0)}, format="4"),
    "mat, structure": lambda g: as_mat({"P": {"name": "x", "A": sparse.csc_array(dense(g))}}),
    "dimacs": counted("c a graph\np edge {n} {m}\n", "e {} {}\n"),
    "pace": counted("p tw {n} {m}\n", "{} {}\n"),
    "dl, edges": counted("DL n={n}\nformat = edgelist1\ndata:\n", "{} {}\n"),
    "dl, matrix": lambda g: f"dl n={len(g)}\ndata:\n" + as_csv(dense(g), delimiter=" "),
    "zip": lambda g: as_zip({"README": "a b\n", "x/net": by_networkx(nx.write_gml)(g)}),
}
#: These have no mark. Each comes with the format that settles it.
UNMARKED = {
    "savetxt": ("matrix", by_savetxt(dense)),
    "savetxt, commas": ("matrix", by_savetxt(dense, fmt="%d", delimiter=",")),
    "pandas": ("matrix", lambda g: pd.DataFrame(dense(g)).to_csv()),
    "pandas, no index": ("matrix", lambda g: pd.DataFrame(dense(g)).to_csv(index=False)),
    "pandas, no header": ("matrix", lambda g: pd.DataFrame(dense(g)).to_csv(header=False)),
    "pandas, names": ("matrix", lambda g: (frame(g) * 1.0).to_csv(sep="\t")),
    "pandas, names on top": ("matrix", lambda g: frame(g).to_csv(index=False)),
    "pandas, named corner": ("matrix", lambda g: frame(g).to_csv(index_label="node")),
    "pandas, booleans": ("matrix", lambda g: (frame(g) > 0).to_csv()),
    "pandas, other order": ("matrix", lambda g: frame(g).iloc[:, ::-1].to_csv()),
    "R": ("matrix", lambda g: as_r(g, [""], ",")),
    "R, table": ("matrix", lambda g: as_r(g, [], " ")),
    "R, names": ("matrix", lambda g: as_r(g, [], "\t", names(g))),
    "blanks": ("matrix", lambda g: frame(g).astype(str).replace("0", "").to_csv(sep=";")),
    "xlsx": ("matrix", lambda g: written(frame(g).to_excel)),
    "npy": ("matrix", lambda g: as_npy(dense(g))),
    "npz, dense": ("matrix", lambda g: as_npz(A=np.asfortranarray(dense(g), ">f4"))),
    "mat, dense": ("matrix", lambda g: as_mat({"A": dense(g)})),
    "json, matrix": ("matrix", by_json(lambda g: dense(g).tolist())),
    "adjlist": ("adjlist", by_networkx(nx.write_adjlist)),
    "adjlist, commas": ("adjlist", by_networkx(nx.write_adjlist, named, delimiter=",")),
    "adjlist, bare": ("adjlist", lambda g: "\n".join(nx.generate_adjlist(simple(g)))),
    "adjlist, both ways": (
        "adjlist",
        lambda g: as_csv([u, *vs] for u, vs in simple(g).adjacency()),
    ),
    "adjlist, colons": ("adjlist", lambda g: "".join(f"{u}: {list(g[u])}\n" for u in g)),
    "multiline": ("multiline_adjlist", by_networkx(nx.write_multiline_adjlist)),
    "metis": ("metis", as_metis),
    "metis, weights": ("metis", lambda g: as_metis(g, "11")),
    "lgl": ("lgl", as_lgl),
    "sif": ("sif", as_sif),
    "sif, spaces": ("sif", lambda g: as_sif(g, "binds", " ")),
}
#: These hold only the edges, and so no isolated nodes.
EDGE_LISTS = {
    "networkx": by_networkx(nx.write_edgelist),
    "networkx, bare": by_networkx(nx.write_edgelist, data=False),
    "networkx, weights": by_networkx(nx.write_weighted_edgelist, delimiter=","),
    "networkx, names": by_networkx(nx.write_weighted_edgelist, named),
    "savetxt, edges": by_savetxt(edges),
    "pandas, edges": lambda g: nx.to_pandas_edgelist(g).to_csv(),
    "pandas, unnamed": lambda g: pd.DataFrame(edges(g)).to_csv(),
    "xlsx, edges": lambda g: as_workbook(edges=[["from", "to"], *named(g).edges]),
    "npy, edges": lambda g: as_npy(edges(g)),
    "json, edges": by_json(lambda g: list(g.edges)),
}
