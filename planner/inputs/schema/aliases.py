"""Headers that ERP systems and planners use. In each list, an earlier name wins over a later.

Case, spaces, signs and accents do not matter. After the English names come SAP's in German, French,
Spanish and Portuguese.
"""


def _names(text: str) -> tuple[str, ...]:
    return tuple(" ".join(name.split()) for name in text.split(";"))


ITEM = _names(
    """Item No.; Item number; Item code; Item ID; ITEMNUM; Item ref;
    Item ref no; Material; Material number;
    Material no; Material code; MATNR; Part number; Part no; Part code; SKU; Stock code;
    Internal reference; Product code; Product number; Product no; Product ID; Article number;
    Article no; Part; Product; Article; Product variant; Row labels; Materialnummer; Artikelnummer;
    Artikelnr.; Artikel; Numéro d'article; Code article; Número de material; Nº material;
    Nº do material; Código do material; Artículo; Artigo; Produto; Producto"""
)
DEPOT = _names(
    """Depot code; Plant; Plnt; WERKS; Location Code; Warehouse code; Warehouse; Branch code;
    Branch; Storeroom; STORELOC; From; Source location;
    Site; Location; Store; Werk; Division; Div.; Centro; Cen.; Ce."""
)
DATE = _names(
    """Order date; Demand date; Posting Date; Pstng Date; BUDAT; Transaction date; TRANSDATE;
    Movement date;
    Issue date; Document date; Invoice date; Buchungsdatum; Buch.dat.; Buchungsdat.; Belegdatum;
    Datum; Date comptable; Date cpt.; Date de comptabilisation; Date du document; Date document;
    Fecha de contabilización; Fe.contabilización; Fecha contabilización; Fe.contab.; Fecha contab.;
    Fecha de documento; Fecha; Data de lançamento; Data lçto.; Dt.lçto.; Data do documento; Data;
    Month; Period; Year month; Calendar month; Month no; Month number; Monat; Periode; Mois; Mes"""
)
WEEK = _names(
    """Week; Week no; Week number; Wk; ISO week; Calendar week; Year week; Week starting;
    Week commencing; Week ending; KW; Kalenderwoche; Woche; Semaine; Semana"""
)
YEAR = _names("Calendar year; Fiscal year; Yr; Jahr; Geschäftsjahr; Année; Exercice; Año; Jaar")
DAY = _names("Day of month; Tag; Jour; Día; Dag")
ENTRY_QUANTITY = _names(
    """Qty in Un. of Entry; Qty in unit of entry; Quantity in UnE; ERFMG; Menge in ErfassME;
    Menge in EME; Menge in Erfassungsmengeneinheit; Qté en unité saisie; Qté en unité de saisie;
    Quantité en UQS; Ctd.en UM entrada; Cantidad en UM entrada; Ctd.en UME; Qtd. UM registro;
    Qtd.em UM registro; Qtd.na UM registro"""
)
ASKED = _names(
    """Qty requested; Quantity requested; Requested qty; Requested quantity; Requested;
    Quantity ordered; Qty ordered; Ordered qty; Ordered quantity; Order quantity; Order qty;
    Required quantity; Required qty; Qty required; Quantity required; Requirement quantity;
    Demand qty; Demand quantity;
    Auftragsmenge; Bedarfsmenge; Angeforderte Menge; Bestellte Menge; Quantité commandée;
    Quantité demandée; Cantidad pedida; Cantidad solicitada; Quantidade pedida;
    Quantidade solicitada"""
)
ISSUED = _names(
    """Quantity done; Qty done; Done; Actual Qty; Qty Change; Out Qty; Qty out; Quantity out; Out;
    Qty issued; Quantity issued; Issued qty; Issued quantity; Issued; Issues; Qty shipped;
    Quantity shipped; Shipped qty; Shipped quantity; Qty delivered; Quantity delivered;
    Delivered qty; Delivered quantity; Abgang; Entnahmemenge; Liefermenge; Gelieferte Menge; Sortie;
    Sorties; Quantité sortie; Quantité livrée; Salida; Salidas; Cantidad entregada; Saída; Saídas;
    Quantidade entregue"""
)
QUANTITY = (
    *_names("Qty; MENGE; Quantité; Qté; Cantidad; Ctd.; Quantidade; Qtd."),
    *(*ENTRY_QUANTITY, *ASKED, "Demand", *ISSUED, "Units", "Usage", "Consumption"),
)
QUANTITY_IN = _names(
    """In Qty; Qty in; In; Qty received; Quantity received; Received qty; Received quantity;
    Received; Receipts; Zugang; Entrée; Entrées; Quantité entrée; Entrada; Entradas"""
)
CUSTOMER_ORDER = _names(
    """Order Reference; Order number; Order no; Order ID; Sales order; Sales order no; Work order;
    Order; Kundenauftrag; Auftragsnummer; Auftrag; Commande; Pedido"""
)
ORDER_LINE = _names(
    """Order line; Order line no; Order line number; Sales order line; Sales order item; SO line;
    Auftragsposition; Ligne de commande; Línea de pedido"""
)
BASE_QUANTITY = _names(
    """Quantity (Base); Qty (Base); Quantity in base unit; Qty in base unit; Stock Qty;
    Qty as per Stock UOM; Qty in Stock UOM"""
)
MOVEMENT_TYPE = _names(
    """MvT; BWART; Mvmt type; Entry Type; Transaction type; Operation type; Stock Entry Type;
    Voucher Type; Movement; Bewegungsart; BwA; Postenart; Code mouvement; Type de mouvement; CMv;
    Clase de movimiento; Tipo de movimiento; Tipo de movimento; TMv; To; Destination location"""
)
BASE_UNIT = _names(
    """Base Unit of Measure; Base unit; Base UoM; BUn; MEINS; Stock UOM; Stock unit;
    Default Unit of Measure; Basismengeneinheit; Basis-ME; BME; Unité de quantité de base;
    Unité de qté de base; Unité de base; UQB; Unidad de medida base; Unidad medida base;
    Unidade de medida básica; UM básica; UMB"""
)
ENTRY_UNIT = _names(
    """Unit of Entry; EUn; ERFME; ErfassME; Erfassungsmengeneinheit; EME; Unité de saisie; UQS;
    Unidad de medida de entrada; Un.medida de entrada; UM entrada; UME; UM registro; UMR"""
)
UNIT = _names(
    """UoM; Unit of Measure; Unit of Measure Code; Units of measure; U/M; Sales unit; Mengeneinheit;
    Einheit; ME; Unité; Unité de mesure; Unidad; Unidad de medida; Unidade; Unidade de medida"""
)
FACTOR = _names(
    """Conversion factor; UOM Conversion Factor; Qty. per Unit of Measure; Umrechnungsfaktor"""
)
DOCUMENT = (
    *_names(
        """Document No.; Document number; Doc no; Material Document; Mat. Doc.; MBLNR; Voucher No;
        Voucher"""
    ),
    *CUSTOMER_ORDER,
    *_names(
        """Invoice no; Invoice number; Invoice; Delivery note; Reference; Materialbeleg;
        Belegnummer; Belegnr.; Beleg; Document article; Doc.article; Documento material;
        Doc.material; Doc.mat.; Documento de material; Documento"""
    ),
)
DOCUMENT_LINE = (
    *_names("Line no; Line number; Line"),
    *ORDER_LINE,
    *_names(
        """Document Line No.; Material Doc.Item; ZEILE; Entry No.; Transaction ID;
        Materialbelegposition; Poste doc.article; Posición doc.mat.; Item doc.material; Position;
        Pos.; Poste; Posición"""
    ),
)
SERIAL = _names(
    """Serial No.; Serial; S/N; SERNR; Lot/Serial Number; Lot No.; Lot number; Batch; Batch no;
    Serialnummer; Seriennummer; Charge; Numéro de série; Nº de serie; Número de serie; Lote"""
)
DESCRIPTION = _names(
    """Material description; Item description; Part description; Item name; Name; MAKTX;
    Materialkurztext; Bezeichnung; Désignation article; Désignation; Texto breve de material;
    Texto breve material; Descripción; Descrição"""
)
PRICE = _names(
    """Unit cost; Standard price; Standard cost; Moving average price; Moving price; Cost price;
    Cost; Unit price; Valuation Rate; Last Purchase Rate; Standardpreis;
    Gleitender Durchschnittspreis; Gleitender Preis; Preis; Prix standard; Prix moyen pondéré; Prix;
    Precio estándar; Precio variable; Precio; Preço padrão; Preço médio móvel; Preço"""
)
PRICE_UNIT = _names(
    "Per; Price per; PEINH; Preiseinheit; Base de prix; Cantidad base; Unidade de preço"
)
CURRENCY = _names("Currency code; Crcy; Curr.; WAERS; Währung; Devise; Moneda; Moeda; Valuta")
SUPPLIER_LEAD_TIME = _names(
    """Contractual lead time; Supplier lead time; Vendor lead time; Planned delivery time;
    Planned deliv. time; Lead Time Calculation; Delivery lead time; Purchase lead time; PLIFZ;
    Planlieferzeit; Lieferzeit; Wiederbeschaffungszeit; Délai prévisionnel de livraison;
    Délai prév. livraison; Délai de livraison; Plazo de entrega previsto; Plazo entrega prev.;
    Plazo de entrega; Prazo de entrega previsto; Prazo entrega prev.; Prazo de entrega; Levertijd;
    LT"""
)
TIME_UNIT = _names(
    "Lead time UoM; Lead time units; Lead time in; LT unit; LT UoM; Time unit; Zeiteinheit"
)
SAP_ORDERING_TIME = _names(
    """Purchasing processing time; Purch. processing time; BZTEK; Bearbeitungszeit Einkauf;
    Einkaufsbearbeitungszeit"""
)
SAP_RECEIVING_TIME = _names(
    """GR processing time; Goods receipt processing time; GR proc. time; WEBAZ; WE-Bearbeitungszeit;
    Wareneingangsbearbeitungszeit; Temps de réception; Tiempo de tratamiento EM;
    Tmpo.tratamiento EM; Tempo de processamento EM; Tempo processamento EM"""
)
IN_WORKING_DAYS = SAP_ORDERING_TIME + SAP_RECEIVING_TIME
"""SAP counts these in working days, and the planned delivery time in calendar days."""
ORDERING_TIME = SAP_ORDERING_TIME + _names(
    """Ordering days; Ordering lead time; Order processing time; Days to purchase;
    Preprocessing lead time; Admin lead time; Administrative lead time"""
)
RECEIVING_TIME = SAP_RECEIVING_TIME + _names(
    """Receiving days; Receiving lead time; Receipt processing time; Inbound Whse. Handling Time;
    Inbound handling time; Postprocessing lead time; Put-away time; Dock to stock"""
)
ORDER_QUANTITY = _names(
    """Order qty; Reorder quantity; Reorder qty; Re-order qty; Lot size; Fixed lot size; BSTFE;
    Feste Losgröße; Taille de lot fixe; Tamaño de lote fijo; Tamanho fixo do lote"""
)
MINIMUM_ORDER = _names(
    """Minimum Order Quantity; Minimum Order Qty; Min order quantity; Min order qty; Min order; MOQ;
    Minimum Lot Size; Min. lot size; BSTMI; Mindestlosgröße; Mindestbestellmenge;
    Taille de lot minimale; Tamaño de lote mínimo; Tamaño lote mínimo; Tamanho mínimo do lote"""
)
ORDER_MULTIPLE = _names(
    """Multiple; Order multiples; Multiple Quantity; Qty multiple; Order qty multiple; Lot multiple;
    Fixed lot multiplier; Order increment; Rounding value; BSTRF; Rundungswert; Valeur d'arrondi;
    Valor de redondeo; Valor de arredondamento"""
)
REORDER_POINT = _names(
    """Reorder point; Current ROP; ROP; Reorder level; MINBE; Meldebestand; Point de commande;
    Punto de pedido; Ponto de reabastecimento"""
)
MIN = _names(
    """Min; Minimum; Current minimum; Min Quantity; Min qty; Minimum quantity; Min level;
    Minimum level; Mínimo"""
)
MAX = _names(
    """Max; Maximum; Current maximum; Max Quantity; Max qty; Maximum quantity; Max level;
    Maximum level; Max stock; Maximum stock; Max stock level; Maximum stock level;
    Maximum Inventory; Order up to; Order-up-to level; Preferred Stock Level;
    MABST; Höchstbestand; Stock maximum;
    Stock max; Stock máximo; Estoque máximo; Máximo"""
)
MIN_STOCK = _names(
    """Minimum stock; Min stock level; Minimum stock level; Mindestbestand; Stock minimum;
    Stock min; Stock mínimo; Estoque mínimo"""
)
ON_HAND = _names(
    """Stock on hand; Quantity on hand; Qty on hand; On hand qty; Unrestricted; Inventory; In stock;
    Actual Qty; LABST; Frei verwendbar; Utilisation libre; Libre utilización; Utilização livre"""
)
ON_ORDER = _names(
    """Qty on order; Quantity on order; On order qty; On-order stock; Open PO qty;
    Open order quantity; Qty. on Purch. Order; Incoming; Ordered Qty; Bestellbestand"""
)
STATUS = _names(
    """Item status; Part status; Material status; Product status; Lifecycle status; Lifecycle;
    Lifecycle state; Lifecycle phase; Plant-sp.matl status; X-plant matl status; MMSTA; MSTAE;
    Materialstatus; Statut; Statut article; Estado; Situação"""
)
CLASS = _names(
    """Item class; Part class; Service class; Criticality; Criticality class; Criticality code;
    Critical; Critical part; Essentiality; VED; Kritikalität; Criticité; Criticidad; Criticidade;
    ABC class; ABC; ABC indicator; ABC code; ABC-Kennzeichen; Klasse; Classe; Clase"""
)
SUPPLIER = _names(
    """Vendor; Vendor No.; Vendor name; Vendor code; Supplier no; Supplier name; Supplier code;
    Lieferant; Fournisseur; Proveedor; Fornecedor"""
)
PREFERRED = _names(
    """Preferred supplier; Preferred vendor; Is preferred; Primary; Primary supplier;
    Primary vendor; Is primary; Main supplier; Main vendor; Default supplier; Default vendor;
    Default; Is default; Fixed vendor; Fixed source; Supplier priority; Supplier rank; Vendor rank;
    Priority; Rank; Sequence; Fester Lieferant; Hauptlieferant; Fournisseur principal;
    Proveedor principal; Fornecedor principal"""
)
OPEN_QUANTITY = _names(
    """Open quantity; Open qty; Outstanding quantity; Outstanding qty; Remaining quantity;
    Remaining qty; Still to be delivered; Offene Menge; Qty; Order quantity; Order qty; Menge"""
)
DUE_DATE = _names(
    """Due; Expected receipt date; Expected date; Promised date; Confirmed date; Delivery date; ETA;
    Lieferdatum; Liefertermin; Date de livraison; Fecha de entrega; Data de entrega"""
)
PURCHASE_DOCUMENT = _names(
    """PO; PO number; PO no; Purchase order; Purchasing document; Document No.; Document number;
    Order number; Order no; Order; Einkaufsbeleg; Bestellung"""
)
NEED_DATE = _names("Need date; Required date; Requirement date; Planned date; Due date")


RESERVED = _names(
    """Reserved qty; Reserved quantity; Qty reserved; Quantity reserved; Reserved stock;
    Reserved Qty. on Inventory; Committed; Committed qty; Qty committed; Quantity committed;
    Allocated; Allocated qty; Qty allocated; Quantity allocated; Qty. on Sales Order; Outgoing;
    Reserviert; Reservierter Bestand; Reservierte Menge; Réservé; Stock réservé; Quantité réservée;
    Reservado; Cantidad reservada; Quantidade reservada; Comprometido"""
)
BACKORDERS = _names(
    """Backorder; Backordered; Backorder qty; Backorder quantity; Qty backordered;
    Quantity backordered; On backorder; Qty on backorder; Rückstand; Kundenrückstand; Reliquat"""
)
IN_TRANSIT = _names(
    """Stock in transit; Qty in transit; Quantity in transit; In transit qty; In transit quantity;
    Transit stock; Stock in transfer; TRAME; Transitbestand; Umlagerungsbestand; Unterwegs;
    Stock en transit; En transit; Stock en tránsito; En tránsito; Estoque em trânsito;
    Em trânsito"""
)
BIN = _names(
    """Bin code; Bin location; Bin number; BINNUM; Storage bin; Storage location; Stor. Loc.; SLoc;
    LGORT; Shelf; Shelf No.; Rack; Locator; Subinventory; Batch; Batch no; Batch number; CHARG;
    Lot No.; Lot number; Lot/Serial Number; Serial No.; Serial number; Lagerort; Lagerplatz; Charge;
    Emplacement; Magasin; Almacén; Ubicación; Depósito; Lote"""
)
STOCK_ITEM = _names(
    """Is stock item; Maintain Stock; Stocked; Is stocked; Stocked item; Stock managed; Stockable;
    Inventory item; Is inventory item; Track inventory; Lagerartikel; Lagerhaltig; Bestandsgeführt;
    Article stocké; Géré en stock; Inventariable; Almacenable; Item de estoque"""
)
NON_STOCK = _names(
    """Non-stock; Non-stock item; Is non-stock; Non-stocked; Not stocked; Non-inventory;
    Is service; Is service item; Nichtlagerartikel; Non stocké"""
)
DROP_SHIPMENT = _names(
    """Drop ship; Drop shipped; Is drop ship; Is drop shipment; Drop ship flag; Direct shipment;
    Direct delivery; Delivered by supplier; Streckengeschäft; Direktlieferung; Livraison directe;
    Envío directo; Entrega directa; Envio direto; Entrega direta"""
)
ORDER_FACTOR = _names(
    """Conversion; Conversion factor; Purchase conversion factor; Units per order unit;
    Umrechnungsfaktor"""
)
ORDER_UNIT = _names(
    """Order UoM; Purchase unit; Purchasing unit; Purchase UoM; Purch. Unit of Measure; BSTME;
    Bestellmengeneinheit; Bestelleinheit; Unité d'achat; Unidad de compra; Unidade de compra"""
)
EVERYDAY = _names(
    """No.; Code; Part; Product; Article; Name; From; To; Location; Site; Store; Division; Movement;
    Data; Period; Done; Units; Usage; Demand; Stock Qty; Reference; Order; Line; Position; Pos.;
    Poste; Posición; Batch; Charge; Lote; Serial; Document date; Ordered; Received; Cost; Per;
    Base de prix; Cantidad base; Lot size; Order qty; Multiple; Minimum; Maximum; Mínimo; Máximo;
    Min Quantity; Min qty; Minimum quantity; Max Quantity; Max qty; Maximum quantity; Minimum stock;
    Service level; Ordering days; Receiving days; Inspection days; Successor; Statut; Estado;
    Situação; Lifecycle; Active; Enabled; Aktiv; Actif; Activo; Ativo; Blocked; Gesperrt; Bloqué;
    Bloqueado; Archived; Deleted; Disabled; Replaced; Rejected; Stocked; Type; Typ; Tipo; Critical;
    Klasse; Classe; Clase; Default; Primary; Priority; Rank; Sequence; Inventory; Incoming;
    Outgoing; Allocated; Committed; Conversion; In; Out; Auftrag; Commande; Pedido; Requested"""
)
"""Headers that other files use for other things. To read one of these is a guess."""
