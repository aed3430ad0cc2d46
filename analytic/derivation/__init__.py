"""Checked derivations, and the records and documents that they are made of."""

from analytic.derivation.chain import Derivation, derive
from analytic.typesetting.document import Document
from analytic.typesetting.notation import Label
from analytic.typesetting.records import Formula, Proof, Step, Table

__all__ = ["Derivation", "Document", "Formula", "Label", "Proof", "Step", "Table", "derive"]
